// The API key. It is kept for this tab only, and never goes into an address.

import { button, h, hint } from "../dom.js";
import { openDialog } from "../parts/dialog.js";
import { notice } from "../parts/notices.js";

const ITEM = "tandem-api-key";
let asking = null;
let forgetButton = null;

export const currentKey = () => sessionStorage.getItem(ITEM);

export function offerToForgetKey(element, onForgotten) {
  forgetButton = element;
  forgetButton.hidden = !currentKey();
  forgetButton.addEventListener("click", () => {
    keep(null);
    onForgotten();
  });
}

/** Resolves to whether there is another key to try. Requests that are refused together share one question. */
export async function replaceKey(refused) {
  if (currentKey() && currentKey() !== refused) return true;
  asking ??= ask(Boolean(refused)).finally(() => (asking = null));
  return asking;
}

function keep(key) {
  if (key) sessionStorage.setItem(ITEM, key);
  else sessionStorage.removeItem(ITEM);
  forgetButton.hidden = !key;
}

async function ask(wasWrong) {
  keep(null);
  const input = h("input", {
    type: "password",
    required: true,
    autocomplete: "off",
    pattern: "\\s*[!-~][ -~]*",
    title: "An API key has only ASCII letters, digits and punctuation.",
  });
  const form = h(
    "form",
    { method: "dialog", onsubmit: () => keep(input.value.trim()) },
    wasWrong && notice("error", "The service did not accept that key."),
    h("label", { class: "field" }, h("span", {}, "API key"), input),
    hint("Ask the person who runs this service. The key is kept until you close this tab."),
    h(
      "div",
      { class: "actions" },
      button("Cancel", () => dialog.close()),
      h("button", { class: "primary" }, "Continue"),
    ),
  );
  const dialog = openDialog("This service needs an API key", form);
  await new Promise((resolve) => dialog.addEventListener("close", resolve));
  return Boolean(currentKey());
}
