import { button, h, refill } from "../dom.js";
import { choices } from "./fields.js";

/** Lets the user list groups of stations. They are picked, not typed, since a name may hold any separator. */
export function stationGroups(label, key, stations, given, onChange) {
  const groups = (given ?? []).map((names) => [...names]);
  const list = h("div", { class: "groups" });

  function picker(words, names, index) {
    const onchange = ({ target }) => (add.disabled = !target.value);
    const others = stations.filter((name) => !names.includes(name)).map((name) => [name, name]);
    const attributes = { "aria-label": `${label}: ${words}`, "data-key": `${key}-${index}`, onchange };
    const select = h("select", attributes, choices([["", `${words}…`], ...others]));
    const add = button("Add", () => change(select, () => (groups[index] = [...names, select.value])), {
      disabled: true,
      "aria-label": `Add to ${label.toLowerCase()}`,
    });
    return h("div", { class: "picker" }, select, add);
  }

  function change(focused, edit) {
    focused.focus();
    edit();
    groups.splice(0, Infinity, ...groups.filter((names) => names.length));
    render();
    onChange();
  }

  function groupRow(names, index) {
    const select = picker("Another station", names, index);
    const chip = (name) => {
      const drop = () => change(select.firstChild, () => (groups[index] = names.filter((n) => n !== name)));
      return button([name, " ✕"], drop, { class: "chip", "aria-label": `Remove ${name}` });
    };
    return h("div", { class: "group" }, names.map(chip), select);
  }

  const render = () => refill(list, groups.map(groupRow), picker("Start a group", [], groups.length));
  render();
  const element = h(
    "div",
    { class: "field", role: "group", "aria-label": label },
    h("span", {}, label),
    list,
  );
  const clear = () => (groups.splice(0), render());
  return { element, clear, value: () => groups.filter((names) => names.length > 1) };
}
