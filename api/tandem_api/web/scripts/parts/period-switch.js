import { fill, h } from "../dom.js";
import { choices } from "./fields.js";

/** `onChoose` gets a period's name, or null for the usual one. It hides for a plant without periods. */
export function periodSwitch(onChoose) {
  const select = h("select", { "aria-label": "Period", onchange: () => onChoose(select.value || null) });
  const element = h(
    "div",
    { class: "stage-caption periods", hidden: true },
    h("span", { "aria-hidden": true }, "Period"),
    select,
  );

  /** `usual` words the first choice, and `describe(period)` the others. */
  function render(periods = [], chosen, usual, describe = ({ name }) => name) {
    element.hidden = periods.length < 2;
    fill(select, choices([["", usual], ...periods.map((period) => [period.name, describe(period)])], chosen));
  }

  return { element, render };
}
