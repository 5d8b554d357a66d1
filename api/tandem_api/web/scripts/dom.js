// Builds elements. Strings always become text, so no name can turn into markup.

export const h = (tag, attributes, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    // The content security policy forbids the style attribute, but not the object.
    else if (name === "style") Object.assign(element.style, value);
    else if (typeof value === "boolean" && !name.startsWith("aria-")) element.toggleAttribute(name, value);
    else if (value != null) element.setAttribute(name, value);
  }
  return fill(element, children);
}

/** Replaces the children. Arrays are flattened, and false, null and "" are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** As `fill`, but the keyboard's focus stays on the element with the same `data-key`. */
export function refill(element, ...children) {
  const key = element.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
  fill(element, children);
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

export const button = (label, onclick, attributes = {}) =>
  h(
    "button",
    { type: "button", onclick: (event) => event.currentTarget.ariaDisabled || onclick(event), ...attributes },
    label,
  );

export const card = (title, ...children) =>
  h("section", { class: "card", "aria-label": title }, h("h2", {}, title), children);

export const fold = (title, ...children) =>
  h("details", { class: "fold" }, h("summary", {}, title), children);

export const hint = (...children) => h("p", { class: "hint" }, children);

/** Buttons of which one is pressed. `choices` are its key, its words and perhaps a longer explanation. */
export const tabs = (label, choices, chosen, onChoose) =>
  h(
    "div",
    { class: "tabs", role: "group", "aria-label": label },
    choices.map(([key, name, title]) =>
      button(name, () => onChoose(key), { "aria-pressed": key === chosen, "data-key": key, title }),
    ),
  );

/** A button that is off but can keep the focus, which a disabled one would drop. */
export const setOff = (control, off) => (control.ariaDisabled = off ? "true" : null);

/** Clicks these buttons on Ctrl+Z and Ctrl+Shift+Z, until the screen is left. */
export function listenForUndo(undo, redo, signal) {
  function onKey(event) {
    const isUndo = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
    if (!isUndo || event.target.closest("input:not([type=checkbox], [type=file]), dialog")) return;
    event.preventDefault();
    (event.shiftKey ? redo : undo).click();
  }
  addEventListener("keydown", onKey, { signal });
}

/** A screen's title, with a line below it and buttons beside it. */
export const heading = (title, subtitle, ...actions) =>
  h(
    "header",
    { class: "heading" },
    h("div", {}, h("h1", { tabindex: -1 }, title), h("p", {}, subtitle)),
    h("div", { class: "actions" }, actions),
  );

/** Pairs of a term and its value, as a row of figures. */
export const figures = (pairs) =>
  h(
    "dl",
    { class: "figures" },
    pairs.filter(Boolean).map(([term, ...value]) => h("div", {}, h("dt", {}, term), h("dd", {}, value))),
  );
