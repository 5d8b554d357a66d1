// Warnings, errors and verdicts. Each has a sign as well as a colour.

import { fill, fold, h } from "../dom.js";
import { counted } from "../format.js";
import { plainly } from "../wording.js";

const SIGNS = { good: "✓", info: "i", warning: "!", error: "✕" };
const SHOWN = 5;

export const sign = (tone) => h("span", { class: `sign ${tone}`, "aria-hidden": true }, SIGNS[tone]);

export const status = (tone, text) => h("span", { class: "status" }, sign(tone), text);

export const notice = (tone, ...content) =>
  h(
    "div",
    { class: `notice ${tone}`, role: tone === "error" ? "alert" : null },
    sign(tone),
    h("div", {}, content),
  );

export const verdict = (tone, title, ...content) =>
  h("div", { class: `notice verdict ${tone}` }, sign(tone), h("div", {}, h("h2", {}, title), content));

/** Warnings or violations, in one box. Many of them fold away. */
export function noticeList(tone, given) {
  const messages = given.map(plainly);
  if (messages.length < 2) return messages.map((message) => notice(tone, message));
  const list = (some) =>
    h(
      "ul",
      { class: "messages" },
      some.map((message) => h("li", {}, message)),
    );
  if (messages.length <= SHOWN + 1) return notice(tone, list(messages));
  const noun = tone === "error" ? "more violation" : "more warning";
  const rest = fold(counted(messages.length - SHOWN, noun), list(messages.slice(SHOWN)));
  return notice(tone, list(messages.slice(0, SHOWN)), rest);
}

/** `locate(problem)` may say `where` it is, and offer `remedies`. A pointer into a request is never shown. */
export function errorNotice(error, locate = () => ({})) {
  if (!error.problems?.length) return notice("error", plainly(error.message));
  function item(problem) {
    const { where, remedies = [] } = locate(problem);
    const place = where || (!problem.pointer.startsWith("/") && plainly(problem.pointer));
    const offered = remedies.length > 0 && h("div", { class: "actions start" }, remedies);
    return h("li", {}, place && h("strong", {}, `${place}: `), plainly(problem.detail), offered);
  }
  return notice("error", h("ul", { class: "problems" }, error.problems.map(item)));
}

export const messagesOf = ({ problems = [] }) => problems.map(({ detail }) => detail);

/** Runs `work`, and shows in `slot` why it failed. Leaving the screen is no failure. */
export async function attempt(slot, work, describe = errorNotice) {
  fill(slot);
  try {
    await work();
  } catch (error) {
    if (error.name === "AbortError") return;
    fill(slot, describe(error)).scrollIntoView({ block: "nearest" });
  }
}

/** Marks a control as busy while `work` runs, and ignores it meanwhile. Disabling it would drop the focus. */
export async function whileBusy(control, work) {
  if (control.ariaBusy) return;
  control.ariaBusy = "true";
  try {
    await work();
  } finally {
    control.ariaBusy = null;
  }
}
