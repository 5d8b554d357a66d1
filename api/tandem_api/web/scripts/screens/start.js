import { go, link } from "../address.js";
import { download, get, post, request } from "../api/client.js";
import { importFiles, snapshots } from "../api/upload.js";
import { button, card, fill, fold, h, hint } from "../dom.js";
import { values } from "../parts/fields.js";
import { jobList } from "../parts/job-list.js";
import { attempt, errorNotice, whileBusy } from "../parts/notices.js";
import { readingFields } from "../parts/reading-fields.js";

export function startScreen({ signal }) {
  let files = [];
  const errors = h("div", {});
  const chosen = h("div", { class: "chosen-files" });
  const reading = fold(
    "Units and reading options",
    hint("Needed only where the files do not say."),
    readingFields(),
  );
  reading.addEventListener(
    "keydown",
    ({ key, target }) => key === "Enter" && target.matches("input") && read(),
  );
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
    hint("Stations with x and y, and flows or product routings. Excel, ODS, CSV, JSON or LIF."),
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

  async function read(prepare = () => {}) {
    const work = async () => {
      await prepare();
      fill(chosen);
      if (files.length) go(`/plants/${await importFiles(files, values(reading), signal)}`);
    };
    await whileBusy(choose, () => attempt(errors, work, refused));
  }

  function refused(error) {
    const chip = (file) =>
      button(`${file.name} ✕`, () => read(() => (files = files.filter((other) => other !== file))), {
        class: "chip",
        "aria-label": `Remove ${file.name}`,
      });
    fill(
      chosen,
      files.map(chip),
      button("Read with these options", () => read()),
      hint("After you mend a file, drop it here again. It replaces the one with the same name."),
    );
    reading.open ||= Boolean(error.problems?.some(({ detail }) => detail.includes("the option")));
    return errorNotice(error);
  }

  const action = (label, work) =>
    button(label, (event) => whileBusy(event.currentTarget, () => attempt(errors, work)));
  const example = action("Try the example", async () => {
    const { id } = await post("v1/instances", await get("v1/example", signal), signal);
    go(`/plants/${id}`);
  });
  const template = action("Get the template", async () => download(await request("v1/template", { signal })));

  const recent = h("div", {});
  attempt(recent, async () => {
    const { items } = await get("v1/jobs?kind=solve&limit=4", signal);
    const all = h("p", {}, h("a", { href: link("/jobs") }, "All past jobs"));
    fill(recent, items.length > 0 && card("Recent jobs", jobList(items), all));
  });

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
        card("No files at hand?", hint("See how it works on an invented gearbox plant."), example),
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
