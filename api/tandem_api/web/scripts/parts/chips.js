import { button, fill, h } from "../dom.js";

/** Keeps in sight what is set in folded fields. `focused` takes the focus from a chip that goes. */
export function chips(label, focused) {
  const element = h("div", { class: "in-use", role: "group", "aria-label": label });

  const clearing = (some) => () => {
    focused.focus({ preventScroll: true });
    for (const [, clear] of some) clear();
  };

  /** `entries` are pairs of words and a function that takes the setting back. */
  function show(entries) {
    const chip = (entry) => button(`${entry[0]} ✕`, clearing([entry]), { class: "chip", title: "Remove it" });
    fill(
      element,
      entries.map(chip),
      entries.length > 1 && button("Clear all", clearing(entries), { class: "link" }),
    );
  }

  return { element, show };
}
