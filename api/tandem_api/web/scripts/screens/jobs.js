import { address, go, link } from "../address.js";
import { get, remove } from "../api/client.js";
import { button, h, heading, hint, refill, setOff } from "../dom.js";
import { moment, plantName } from "../format.js";
import { confirmFirst } from "../parts/dialog.js";
import { jobList, keepFresh } from "../parts/job-list.js";
import { attempt, whileBusy } from "../parts/notices.js";
import { submitted } from "../settings/record.js";

const KINDS = { solve: "Designs", simulate: "Simulations" };

export async function jobsScreen({ query, signal }) {
  const kind = query.get("kind") === "simulate" ? "simulate" : "solve";
  let [jobs, pages] = [[], 1];
  const list = h("div", {});
  const errors = h("div", {});
  const older = button("Show older jobs", () => whileBusy(older, () => attempt(errors, showOlder)), {
    class: "more",
  });

  const picked = new Set();
  const compare = button("Compare the two", () => {
    const [b, a] = jobs.filter((job) => picked.has(job.id));
    go("/compare", { a: a.id, b: b.id });
  });
  const bar = h("div", { class: "compare-bar" }, hint("Tick two jobs to see them side by side."), compare);

  function choice(job) {
    function onchange() {
      if (!picked.delete(job.id)) picked.add(job.id);
      setOff(compare, picked.size !== 2);
    }
    const attributes = {
      checked: picked.has(job.id),
      "aria-label": `Compare ${nameOf(job)}`,
      "data-key": `pick ${job.id}`,
      onchange,
    };
    return kind === "solve" && h("input", { type: "checkbox", ...attributes });
  }

  async function load() {
    const found = { items: [], cursor: null };
    for (let page = 0; page < pages && (!page || found.cursor); page += 1) {
      const answer = await get(address("v1/jobs", { kind, cursor: found.cursor, limit: 25 }), signal);
      found.items.push(...answer.items);
      found.cursor = answer.next_cursor;
    }
    return found;
  }

  function showOlder() {
    pages += 1;
    return refresh();
  }

  function render({ items, cursor }) {
    jobs = items;
    for (const id of picked) if (!jobs.some((job) => job.id === id)) picked.delete(id);
    refill(
      list,
      jobs.length ? jobList(jobs, erase, choice) : h("p", { class: "placeholder" }, "There are none yet."),
    );
    older.hidden = !cursor;
    bar.hidden = kind !== "solve" || jobs.length < 2;
    setOff(compare, picked.size !== 2);
  }

  function erase(job) {
    async function act() {
      await remove(`v1/jobs/${job.id}`);
      submitted.set(job.id, null);
      await refresh();
    }
    const warning = `${nameOf(job)} and its result will be gone for everyone who uses this service.`;
    const attributes = {
      class: "link",
      "aria-label": `Delete ${nameOf(job)}`,
      "data-key": `delete ${job.id}`,
    };
    return button("Delete", () => confirmFirst("Delete this job?", warning, "Delete", act), attributes);
  }

  const refresh = await keepFresh(load, render, signal);
  const tab = ([key, name]) =>
    h("a", { href: link("/jobs", { kind: key }), "aria-current": key === kind }, name);
  const tabs = h("nav", { class: "tabs", "aria-label": "Kind of job" }, Object.entries(KINDS).map(tab));
  return h(
    "div",
    { class: "narrow stack" },
    heading("Past jobs", "Newest first. A job's address can be bookmarked and shared.", tabs),
    h("div", { class: "card" }, bar, list, errors, older),
  );
}

const nameOf = (job) =>
  `${plantName(job.instance_name)}${job.reference ? ` (${job.reference})` : ""} of ${moment(job.created_at)}`;
