// Warnings, errors and verdicts. Each has a sign as well as a colour.

import { fill, fold, h } from "../dom.js";
import { counted } from "../format.js";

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
export function noticeList(tone, messages) {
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

/** `place` words a problem's pointer, and `reword` its detail. */
export function errorNotice(error, place = String, reword = String) {
  if (!error.problems?.length) return notice("error", error.message);
  const problem = (where, what) => h("li", {}, where && h("strong", {}, `${where}: `), what);
  const items = error.problems.map(({ pointer, detail }) =>
    problem(pointer && place(pointer), reword(detail)),
  );
  return notice("error", h("ul", { class: "problems" }, items));
}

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
