import { button, h, refill } from "../dom.js";
import { choices } from "../parts/fields.js";

/**
 * Lets the user list groups of stations or, for the kind "stations", a single list. They are picked, not typed, since
 * a name may hold any separator.
 */
export function stationGroups({ name: key, label, kind }, stations, onEntry) {
  const isSingle = kind === "stations";
  let [shown, groups] = [null, []];
  const list = h("div", { class: "groups" });

  function picker(words, names, index) {
    const others = stations.filter((name) => !names.includes(name)).map((name) => [name, name]);
    const attributes = { name: key, "aria-label": `${label}: ${words}`, "data-key": `${key}-${index}` };
    const select = h("select", attributes, choices([["", `${words}…`], ...others]));
    select.addEventListener("change", () => (add.disabled = !select.value));
    const add = button("Add", () => change(select, index, [...names, select.value]), {
      disabled: true,
      "aria-label": `Add to ${label.toLowerCase()}`,
    });
    return h("div", { class: "picker" }, select, add);
  }

  function change(focused, index, names) {
    focused.focus();
    onEntry(isSingle ? names : groups.toSpliced(index, 1, names).filter((group) => group.length));
  }

  function groupRow(names, index) {
    const select = picker("Another station", names, index);
    const chip = (name) => {
      const rest = names.filter((other) => other !== name);
      const attributes = { class: "chip", "aria-label": `Remove ${name}` };
      return button([name, " ✕"], () => change(select.firstChild, index, rest), attributes);
    };
    return h("div", { class: "group" }, names.map(chip), select);
  }

  function show(entry) {
    if (entry === shown) return;
    [shown, groups] = [entry, isSingle && entry.length ? [entry] : entry || []];
    const first = isSingle
      ? !groups.length && picker("A station", [], 0)
      : picker("Start a group", [], groups.length);
    refill(list, groups.map(groupRow), first);
  }

  const element = h(
    "div",
    { class: "field", role: "group", "aria-label": label },
    h("span", {}, label),
    list,
  );
  return { element, show };
}
