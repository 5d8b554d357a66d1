// The form that starts a job. It holds nothing itself: each control shows the record, and writes to it.

import { fill, fold, h, hint } from "../dom.js";
import { naturally } from "../format.js";
import { chips } from "../parts/chips.js";
import { choices, field, FieldError, form, group, numberField, row, textField } from "../parts/fields.js";
import { SECTIONS } from "./declared.js";
import { KINDS } from "./kinds.js";
import { startDesign } from "./start-design.js";
import { stationGroups } from "./station-groups.js";
import { stationTimes } from "./station-times.js";

/** `onChange()` follows each entry. */
export function settingsForm(record, submit, onChange) {
  const { settings } = record;
  const renderers = [];

  function type(name, entry) {
    record.type(name, entry);
    render();
    onChange();
  }

  function control(declared) {
    const made = CONTROLS[declared.kind](declared, settings, (entry) => type(declared.name, entry));
    renderers.push(() => {
      const applies = settings.applies(declared);
      // What has no use is kept for when it has, but not shown as if it counted.
      made.show(applies ? settings.entry(declared) : "", applies);
      for (const input of made.element.querySelectorAll("[name]")) input.disabled = !applies;
    });
    return made.element;
  }

  function section({ legend, rows, hint: words }) {
    const content = [rows.map((fields) => row(fields.map(control))), words && hint(words)];
    const element = legend ? group(legend, content) : h("div", {}, content);
    renderers.push(() => (element.hidden = !rows.flat().some(settings.applies)));
    return element;
  }

  const sections = (isFolded) => SECTIONS.filter(({ folded = false }) => folded === isFolded).map(section);
  const [first, more] = [sections(false), fold("More options", sections(true))];
  const inUse = chips("Options that are set", more.firstChild);

  function render() {
    for (const renderer of renderers) renderer();
    inUse.show(settings.further.map(([{ name }, words]) => [words, () => type(name, "")]));
  }

  function checkAndSubmit() {
    const unadded = [...first, more]
      .flatMap((part) => [...part.querySelectorAll(".picker select")])
      .filter((select) => select.value);
    FieldError.throwFor(
      unadded.map(({ name, value }) => [name, { problem: `${value} is not added yet. Choose Add.` }]),
    );
    return submit();
  }

  render();
  return form(
    checkAndSubmit,
    [first, more, inUse.element],
    h("button", { class: "primary wide" }, "Design the loops"),
  );
}

const typed = (fieldOf) => (declared, settings, onEntry) => {
  const element = fieldOf(declared.name, declared.label, declared);
  const input = element.querySelector("input");
  input.addEventListener("input", () => onEntry(input.value));

  function show(entry, applies) {
    const usual = settings.ask(declared, "usual");
    const whenEmpty = usual == null ? declared.empty : KINDS[declared.kind].entryOf(usual, declared);
    // Setting the same text again would move the caret.
    if (input.value !== entry) input.value = entry;
    input.placeholder = applies ? (declared.required ? "" : (whenEmpty ?? "")) : "Not used";
  }

  return { element, show };
};

function choice(declared, settings, onEntry) {
  const select = h("select", { name: declared.name, oninput: () => onEntry(select.value) });

  function show(entry) {
    const usual = String(settings.ask(declared, "usual") ?? null);
    const offered = settings.ask(declared, "choices").map(([value, words]) => [String(value), words]);
    const chosen = offered.some(([value]) => value === entry) ? entry : "";
    // Picking the usual choice empties the field, so that it goes on following the other settings.
    const asEntry = ([value, words]) => [value === usual && value !== chosen ? "" : value, words];
    fill(select, choices(offered.map(asEntry), chosen));
  }

  return { element: field(declared.label, select, declared), show };
}

const picked = (declared, { instance }, onEntry) =>
  stationGroups(declared, instance.stations.map(({ id }) => id).sort(naturally), onEntry);

const CONTROLS = {
  number: typed(numberField),
  text: typed(textField),
  choice,
  groups: picked,
  stations: picked,
  times: stationTimes,
  design: (declared, _, onEntry) => startDesign(declared, onEntry),
};
