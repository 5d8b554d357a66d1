import { offerToForgetKey } from "./api/key.js";
import { button, fill, h, heading } from "./dom.js";
import { errorNotice } from "./parts/notices.js";
import { aislesScreen } from "./screens/aisles.js";
import { compareScreen } from "./screens/compare.js";
import { jobScreen } from "./screens/job.js";
import { jobsScreen } from "./screens/jobs.js";
import { plantScreen } from "./screens/plant.js";
import { simulationScreen } from "./screens/simulation.js";
import { startScreen } from "./screens/start.js";
import { whatIfScreen } from "./screens/what-if.js";

const SCREENS = [
  [/^\/?$/, startScreen],
  [/^\/plants\/([\w-]+)$/, plantScreen],
  [/^\/plants\/([\w-]+)\/aisles$/, aislesScreen],
  [/^\/jobs$/, jobsScreen],
  [/^\/compare$/, compareScreen],
  [/^\/jobs\/([\w-]+)$/, jobScreen],
  [/^\/jobs\/([\w-]+)\/what-if$/, whatIfScreen],
  [/^\/simulations\/([\w-]+)$/, simulationScreen],
];

const main = document.querySelector("main");
let visit = new AbortController();

async function open(signal) {
  const [path, query] = location.hash.slice(1).split("?");
  const [pattern, screen] = SCREENS.find(([candidate]) => candidate.test(path)) ?? [];
  if (!screen) throw new Error("There is no page at this address.");
  return screen({ id: path.match(pattern)[1], query: new URLSearchParams(query), signal });
}

function failure(error) {
  const home = h("a", { class: "button", href: "#/" }, "New design");
  return [heading("This page cannot be shown", "", button("Try again", show), home), errorNotice(error)];
}

async function show() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  // The browser's Back button works under an open dialog too.
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  fill(main, h("p", { class: "loading", role: "status" }, "Loading…"));
  for (const item of document.querySelectorAll(".masthead nav a")) {
    item.ariaCurrent = item.getAttribute("href") === (location.hash || "#/") ? "page" : null;
  }
  const content = await open(signal).catch(failure);
  if (signal.aborted) return;
  const title = fill(main, content).querySelector("h1");
  document.title = `${title.textContent} · Tandem`;
  title.focus({ preventScroll: true });
  scrollTo(0, 0);
}

offerToForgetKey(document.querySelector("#forget-key"), show);
addEventListener("hashchange", show);
// A file dropped beside the drop zone would otherwise replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
show();
