// Form fields. A field's name is the API's key, so that an error's pointer finds it.

import { h } from "../dom.js";
import { fromPercent, toPercent } from "../format.js";
import { attempt, errorNotice, whileBusy } from "./notices.js";

let fieldCount = 0;

export function field(label, control, { unit, help } = {}) {
  control.id = `field-${++fieldCount}`;
  if (help) control.setAttribute("aria-describedby", `${control.id}-help`);
  return h(
    "div",
    { class: "field" },
    h("label", { for: control.id }, label, unit && h("span", { class: "unseen" }, ` (${unit})`)),
    unit ? h("div", { class: "with-unit" }, control, h("span", { "aria-hidden": true }, unit)) : control,
    help && h("small", { id: `${control.id}-help` }, help),
  );
}

export const numberField = (name, label, { unit, help, ...attributes } = {}) =>
  field(label, h("input", { type: "number", step: "any", min: 0, name, ...attributes }), { unit, help });

/** Shows a share in per cent. */
export const shareField = (name, label, { value, ...rest } = {}) =>
  numberField(name, label, {
    unit: "%",
    "data-share": true,
    value: value == null ? null : toPercent(value),
    ...rest,
  });

export const textField = (name, label, { help, ...attributes } = {}) =>
  field(label, h("input", { type: "text", maxlength: 200, name, ...attributes }), { help });

/** `choices` are pairs of a value and its words. */
export const choices = (pairs, chosen) =>
  pairs.map(([value, text]) => h("option", { value, selected: value === chosen }, text));

export const selectField = (name, label, pairs, { value, help } = {}) =>
  field(label, h("select", { name }, choices(pairs, value)), { help });

export const checkbox = (label, attributes) =>
  h("label", { class: "checkbox" }, h("input", { type: "checkbox", ...attributes }), label);

export const row = (...fields) => h("div", { class: "field-row" }, fields);

export const group = (legend, ...content) => h("fieldset", {}, h("legend", {}, legend), content);

/** What the named fields inside `container` hold. Empty and disabled ones are left out. */
export function values(container) {
  const filled = [...container.querySelectorAll("[name]:enabled")].filter((input) => input.value.trim());
  return Object.fromEntries(filled.map((input) => [input.name, valueOf(input)]));
}

function valueOf(input) {
  if (input.type !== "number") return input.matches("select") ? input.value : input.value.trim();
  return "share" in input.dataset ? fromPercent(input.valueAsNumber) : input.valueAsNumber;
}

/** A form that runs `submit` once at a time, and shows its errors at their fields. */
export function form(submit, content, ...buttons) {
  const errors = h("div", {});
  const element = h("form", { onsubmit }, content, errors, h("div", { class: "actions" }, buttons));
  // The browser cannot point at a field that is folded away.
  element.addEventListener("invalid", (event) => unfold(event.target), true);

  function onsubmit(event) {
    event.preventDefault();
    for (const input of element.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
    const work = () => attempt(errors, submit, (error) => errorNotice(error, place, withLabels));
    whileBusy(element.querySelector("button:not([type])"), work);
  }

  const named = (key) => element.querySelector(`[name="${CSS.escape(key)}"]`);
  const withLabels = (detail) =>
    detail.replace(/\b[a-z]+(_[a-z]+)+\b/g, (key) => (named(key) ? `“${labelOf(named(key))}”` : key));

  function place(pointer) {
    const input = pointer.split("/").map(named).findLast(Boolean);
    if (!input) return pointer;
    // One option, such as a range, may take several fields.
    const joint = input.closest("[data-option]");
    for (const each of joint?.querySelectorAll("input") ?? [input]) each.ariaInvalid = "true";
    unfold(input);
    return joint?.dataset.option ?? labelOf(input);
  }

  return element;
}

const labelOf = (input) => input.labels[0].firstChild.textContent;

function unfold(element) {
  const details = element.parentElement.closest("details");
  if (!details) return;
  details.open = true;
  unfold(details);
}
