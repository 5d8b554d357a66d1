import { button, fill, h } from "../dom.js";
import { counted } from "../format.js";
import { field } from "./fields.js";
import { attempt } from "./notices.js";

/** Lets the user give an installed design to plan again from. */
export function startDesign(given, onChange) {
  let design = given ?? null;
  const chosen = h("div", {});
  const input = h("input", { type: "file", accept: ".json", onchange: () => attempt(chosen, read) });

  async function read() {
    const [file] = input.files;
    if (!file) return;
    const loops = loopsIn(await file.text());
    use(null);
    if (!loops) throw new Error(`${file.name} is no design. Use a file saved with Download, Design.`);
    use({ loops });
  }

  function use(next) {
    design = next;
    input.value = "";
    show();
    onChange();
  }

  function show() {
    const words = design && `Design with ${counted(design.loops.length, "loop")} ✕`;
    fill(chosen, design && button(words, () => use(null), { class: "chip", title: "Remove" }));
  }

  show();
  const help = "A file saved with Download, Design. Its loops keep their names.";
  return {
    element: [field("Installed design", input, { help }), chosen],
    clear: () => use(null),
    value: () => design,
  };
}

function loopsIn(text) {
  try {
    const { loops } = JSON.parse(text);
    return Array.isArray(loops) ? loops : null;
  } catch {
    return null;
  }
}
