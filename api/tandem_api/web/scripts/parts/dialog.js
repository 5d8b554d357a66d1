import { button, h, hint } from "../dom.js";
import { form } from "./fields.js";

export function openDialog(title, ...content) {
  const dialog = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    h("h2", {}, title),
    content,
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Asks before `act` does what cannot be undone. `verb` is on its button. */
export function confirmFirst(question, warning, verb, act) {
  async function submit() {
    await act();
    dialog.close();
    document.querySelector("h1")?.focus();
  }
  const keep = button("Keep it", () => dialog.close());
  const dialog = openDialog(
    question,
    form(submit, hint(warning), keep, h("button", { class: "danger" }, verb)),
  );
}
