import { address, go, link } from "../address.js";
import { get, remove } from "../api/client.js";
import { button, fill, h, heading, hint, setOff } from "../dom.js";
import { moment, plantName } from "../format.js";
import { openDialog } from "../parts/dialog.js";
import { form } from "../parts/fields.js";
import { jobList } from "../parts/job-list.js";
import { attempt, whileBusy } from "../parts/notices.js";

const KINDS = { solve: "Designs", simulate: "Simulations" };

export async function jobsScreen({ query, signal }) {
  const kind = query.get("kind") === "simulate" ? "simulate" : "solve";
  let jobs = [];
  let cursor = null;
  const list = h("div", {});
  const errors = h("div", {});
  const older = button("Show older jobs", () => whileBusy(older, () => attempt(errors, load)), {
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
    const attributes = { checked: picked.has(job.id), "aria-label": `Compare ${nameOf(job)}`, onchange };
    return kind === "solve" && h("input", { type: "checkbox", ...attributes });
  }

  async function load() {
    const page = await get(address("v1/jobs", { kind, cursor, limit: 25 }), signal);
    jobs = [...jobs, ...page.items];
    cursor = page.next_cursor;
    render();
  }

  function render() {
    const erase = (job) =>
      button("Delete", () => confirmDeleting(job), { class: "link", "aria-label": `Delete ${nameOf(job)}` });
    fill(
      list,
      jobs.length ? jobList(jobs, erase, choice) : h("p", { class: "placeholder" }, "There are none yet."),
    );
    older.hidden = !cursor;
    bar.hidden = kind !== "solve" || jobs.length < 2;
    setOff(compare, picked.size !== 2);
  }

  function confirmDeleting(job) {
    async function submit() {
      await remove(`v1/jobs/${job.id}`);
      jobs = jobs.filter((other) => other !== job);
      picked.delete(job.id);
      dialog.close();
      render();
      document.querySelector("h1").focus();
    }
    const warning = hint(`${nameOf(job)} and its result will be gone for everyone who uses this service.`);
    const keep = button("Keep it", () => dialog.close());
    const dialog = openDialog(
      "Delete this job?",
      form(submit, warning, keep, h("button", { class: "danger" }, "Delete")),
    );
  }

  await load();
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
