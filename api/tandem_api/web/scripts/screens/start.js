import { go, link } from "../address.js";
import { download, get, post, request } from "../api/client.js";
import { firstScreenOf, importPlant, snapshots } from "../api/plants.js";
import { button, card, fill, h, hint, refill } from "../dom.js";
import { isDrawing, isPicture, MOST_MEGABYTES, readPicture } from "../editor/picture.js";
import { errorAtFields } from "../parts/fields.js";
import { jobList, keepFresh } from "../parts/job-list.js";
import { attempt, notice, whileBusy } from "../parts/notices.js";
import { readingFields } from "../parts/reading-fields.js";
import { prefill } from "../settings/record.js";

export function startScreen({ signal }) {
  let files = [];
  let fields = readingFields();
  const errors = h("div", {});
  const chosen = h("div", { class: "chosen-files" });
  const onkeydown = ({ key, target }) => key === "Enter" && target.matches("input") && read();
  const reading = h("div", { onkeydown }, fields.element);
  const input = h("input", { type: "file", multiple: true, hidden: true, onchange: () => add(input.files) });
  const choose = button("Choose files", () => input.click(), { class: "primary" });
  const zone = h(
    "div",
    {
      class: "drop-zone",
      ondragover: () => zone.classList.add("over"),
      ondragleave: () => zone.classList.remove("over"),
      ondrop: (event) => add(event.dataTransfer.files),
    },
    h("strong", {}, "Drop your plant's files here"),
    hint("Flows or product routings, and stations with x and y: Excel, ODS, CSV or JSON."),
    hint(
      `For the aisles, add a layout (DXF, LIF, openTCS, Open-RMF) or a picture of up to ${MOST_MEGABYTES} MB.`,
    ),
    choose,
    input,
  );

  // Files that were refused stay, since the fault may be that their other half is missing.
  function add(given) {
    zone.classList.remove("over");
    const copies = snapshots(given);
    input.value = "";
    return read(async () => {
      const added = await copies;
      files = [...files.filter((old) => !added.some((file) => file.name === old.name)), ...added];
    });
  }

  async function read(prepare = () => {}, byHand = false) {
    const work = async () => {
      await prepare();
      const [tables, plan] = [files.filter((file) => !isPicture(file)), files.findLast(isPicture)];
      const picture = plan && (await readPicture(plan));
      if (!tables.length) {
        showFields({ ...fields.typed(), roles: [] });
        fill(chosen, chips());
        return fill(errors, plan && notice("info", "Now add the table of flows."));
      }
      // With a plan to place them on, stations need no positions.
      const placing = { place_stations: byHand || Boolean(plan) || files.some(isDrawing) };
      const send = () =>
        importPlant(
          { files: tables, picture, typed: fields.typed(), options: { ...fields.options(), ...placing } },
          signal,
        );
      // A role may have been given for a file that has since been removed or mended.
      const plant = await send().catch((error) =>
        fields.dropMissingRoles(error) ? send() : Promise.reject(error),
      );
      return go(`/plants/${plant.id}${firstScreenOf(plant)}`);
    };
    await whileBusy(choose, () => attempt(errors, work, refused));
  }

  const chips = () =>
    files.map((file) =>
      button(
        `${file.name} ✕`,
        () => (choose.focus(), read(() => (files = files.filter((other) => other !== file)))),
        {
          class: "chip",
          "aria-label": `Remove ${file.name}`,
        },
      ),
    );

  function showFields(typed, answer) {
    const wasOpen = fields.units.open;
    fields = readingFields(typed, answer);
    fields.units.open = wasOpen;
    fill(reading, fields.element);
  }

  function refused(error) {
    const names = (words) => error.problems?.some(({ detail }) => detail.includes(words));
    const hadFocus = [reading, chosen].some((part) => part.contains(document.activeElement));
    if (error.answer) showFields(fields.typed(), error.answer);
    fields.units.open ||= Boolean(names(" --")) && !Object.keys(error.answer?.choices ?? {}).length;
    const again = button("Read with these options", () => read());
    fill(
      chosen,
      chips(),
      again,
      names("--place-stations") && button("Place the stations by hand", () => read(undefined, true)),
      hint("After you correct a file, drop it here again. It replaces the one with the same name."),
    );
    if (hadFocus) again.focus();
    return errorAtFields(error, reading);
  }

  const action = (label, work, attributes) =>
    button(label, (event) => whileBusy(event.currentTarget, () => attempt(errors, work)), attributes);
  const openExample =
    (path, typed = {}) =>
    async () => {
      const { id } = await post("v1/instances", await get(path, signal), signal);
      prefill(id, typed);
      go(`/plants/${id}`);
    };
  const example = h(
    "div",
    { class: "actions start" },
    action(
      "Try the example",
      openExample("v1/example?aisles=true&real_vehicle=true", { "target/minutes": "15" }),
    ),
    action("Without aisles", openExample("v1/example"), { class: "link" }),
  );
  const template = action("Get the template", async () => download(await request("v1/template", { signal })));

  const recent = h("div", {});
  function showRecent({ items }) {
    const all = h("p", {}, h("a", { href: link("/jobs"), "data-key": "all" }, "All past jobs"));
    refill(recent, items.length > 0 && card("Recent jobs", jobList(items), all));
  }
  attempt(recent, () => keepFresh(() => get("v1/jobs?kind=solve&limit=4", signal), showRecent, signal));

  return h(
    "div",
    { class: "start stack" },
    h(
      "header",
      {},
      h("h1", { tabindex: -1 }, "Design a tandem AGV system"),
      h(
        "p",
        {},
        "From your stations and flows: how many vehicles you need, which stations share a loop, and how busy each vehicle will be.",
      ),
    ),
    h(
      "div",
      { class: "start-choices" },
      h("section", { class: "card stack", "aria-label": "Your files" }, zone, errors, reading, chosen),
      h(
        "div",
        { class: "stack" },
        card("No files yet?", hint("See how it works on an invented gearbox plant in its hall."), example),
        card(
          "Starting from nothing?",
          hint("Fill in a workbook with the right columns, and drop it here."),
          template,
        ),
      ),
    ),
    recent,
  );
}
