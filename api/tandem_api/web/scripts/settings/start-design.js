import { button, fill, h } from "../dom.js";
import { counted } from "../format.js";
import { field } from "../parts/fields.js";
import { attempt } from "../parts/notices.js";

/** Lets the user give an installed design to plan again from. */
export function startDesign({ name, label }, onEntry) {
  const [chosen, errors] = [h("div", {}), h("div", {})];
  const input = h("input", { type: "file", name, accept: ".json", onchange: () => attempt(errors, read) });

  async function read() {
    const [file] = input.files;
    if (!file) return;
    const design = designIn(await file.text());
    input.value = "";
    if (!design)
      throw new Error(`${file.name} is not a design. Use a file that you saved with Download, then Design.`);
    onEntry(design);
  }

  function show(design) {
    const words = design && `Design with ${counted(design.loops.length, "loop")} ✕`;
    fill(chosen, design && button(words, () => onEntry(""), { class: "chip", title: "Remove" }));
  }

  const element = field(label, input, {
    help: "A file that you saved with Download, then Design. Its layout is kept, unless a change improves it by at least 2%.",
  });
  element.append(chosen, errors);
  return { element, show };
}

function designIn(text) {
  try {
    const design = JSON.parse(text);
    return Array.isArray(design.loops) ? design : null;
  } catch {
    return null;
  }
}
