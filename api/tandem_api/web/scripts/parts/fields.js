// Form fields. A field's name is the API's key, so that an error's pointer finds it.

import { button, h } from "../dom.js";
import { inWords } from "../format.js";
import { readNumber, writeNumber } from "../numbers.js";
import { attempt, errorNotice, whileBusy } from "./notices.js";

const NUMBER_RULES = new WeakMap();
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

/** `rules` are those of numbers.js, and `required`. The `value` is a number, or a text that was typed. */
export function numberField(name, label, { value, placeholder, title, disabled, ...rules } = {}) {
  // A phone's keypad for decimals has no minus.
  const keys = { inputmode: rules.min < 0 ? null : "decimal", autocomplete: "off" };
  const input = h("input", { type: "text", name, placeholder, title, disabled, ...keys });
  NUMBER_RULES.set(input, rules);
  if (value != null) setNumber(input, value);
  return field(label, input, rules);
}

export function setNumber(input, value) {
  input.value = typeof value === "string" ? value : writeNumber(value, NUMBER_RULES.get(input));
}

export const textField = (name, label, { help, value, placeholder } = {}) =>
  field(label, h("input", { type: "text", maxlength: 200, name, value, placeholder }), { help });

/** `choices` are pairs of a value and its words. */
export const choices = (pairs, chosen) =>
  pairs.map(([value, text]) => h("option", { value, selected: value === chosen }, text));

export const selectField = (name, label, pairs, { value, help } = {}) =>
  field(label, h("select", { name }, choices(pairs, value)), { help });

export const checkbox = (label, attributes) =>
  h("label", { class: "checkbox" }, h("input", { type: "checkbox", ...attributes }), label);

export const row = (...fields) => h("div", { class: "field-row" }, fields);

export const group = (legend, ...content) => h("fieldset", {}, h("legend", {}, legend), content);

/** Fields that cannot be read. It has `problems` as the service's errors do. */
export class FieldError extends Error {
  /** `readings` are pairs of a field's name and what was read from it. */
  static throwFor(readings) {
    const problems = readings
      .filter(([, { problem }]) => problem)
      .map(([name, { problem, mends }]) => ({ pointer: `/${name}`, detail: problem, mends }));
    if (problems.length) throw Object.assign(new FieldError(problems[0].detail), { problems });
  }
}

const fieldsIn = (container) => [...container.querySelectorAll("[name]:enabled")];

/** What was typed or picked in the named fields inside `container`. Empty and disabled ones are left out. */
export const entries = (container) =>
  Object.fromEntries(fieldsIn(container).flatMap(({ name, value }) => (value.trim() ? [[name, value]] : [])));

/** As `entries`, with the numbers read. It throws if one cannot be. */
export function values(container) {
  const readings = fieldsIn(container).map((input) => [input.name, read(input)]);
  FieldError.throwFor(readings);
  return Object.fromEntries(readings.flatMap(([name, { value }]) => (value == null ? [] : [[name, value]])));
}

function read(input) {
  const [rules, text] = [NUMBER_RULES.get(input), input.value.trim()];
  if (!text) return { problem: rules?.required && "Fill this in." };
  return rules ? readNumber(text, rules) : { value: input.matches("select") ? input.value : text };
}

/** A form that runs `submit` once at a time, and shows its errors at their fields. */
export function form(submit, content, ...buttons) {
  const errors = h("div", {});
  const actions = buttons.length > 0 && h("div", { class: "actions" }, buttons);
  const element = h("form", { onsubmit }, content, errors, actions);

  function onsubmit(event) {
    event.preventDefault();
    const work = () => attempt(errors, submit, (error) => errorAtFields(error, element));
    for (const input of element.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
    whileBusy(element.querySelector("button:not([type])"), work);
  }

  return element;
}

/** An error's notice, which names and marks the fields inside `container` that it is about. */
export function errorAtFields(error, container) {
  return errorNotice(error, ({ pointer, mends = [] }) => {
    const inputs = fieldsAt(pointer, container);
    for (const input of inputs) {
      input.ariaInvalid = "true";
      unfold(input);
    }
    return {
      where: inWords([...new Set(inputs.map(labelOf))]),
      remedies: mends.map((text) => button(text, (event) => mend(inputs[0], text, event.currentTarget))),
    };
  });
}

/** The pointer is into a request, or a flag of the command. One option, such as a range, may take several fields. */
function fieldsAt(pointer, container) {
  const path = `${pointer.startsWith("--") ? `/${pointer.slice(2).replaceAll("-", "_")}` : pointer}/`;
  const fields = path.startsWith("/") ? fieldsIn(container) : [];
  const named = fields.filter(({ name }) => path.includes(`/${name}/`));
  return named.length ? named : fields.filter(({ name }) => path.endsWith(`/${name.split("/")[0]}/`));
}

function mend(input, text, chosen) {
  [input.value, input.ariaInvalid] = [text, null];
  input.dispatchEvent(new Event("input", { bubbles: true }));
  input.focus();
  (chosen.closest("li:not(:only-child)") ?? chosen.closest(".notice")).remove();
}

const labelOf = (input) => input.closest(".field").firstChild.firstChild.textContent;

function unfold(element) {
  const details = element.parentElement.closest("details");
  if (!details) return;
  details.open = true;
  unfold(details);
}
