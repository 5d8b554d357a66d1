import { button } from "../dom.js";
import { amount, duration, percent } from "../format.js";
import { status } from "./notices.js";
import { hasDesign, standing } from "./scenarios.js";
import { table } from "./table.js";

export function scenarioTable({ scenarios, options }, selected, onShow) {
  const share = (name, value, help) => ({
    ...{ name, value, help },
    cell: (scenario) => (value(scenario) == null ? "–" : percent(value(scenario), options.max_workload)),
  });
  const words = (scenario) =>
    scenario.loop_count === selected ? ["good", "Recommended"] : standing(scenario);
  const name = ({ loop_count: count }) => `${count} vehicles`;
  const show = (s) =>
    button(name(s), () => onShow(s.loop_count), { class: "link", "data-key": s.loop_count });
  const columns = [
    { name: "Scenario", text: true, value: name, cell: (s) => (hasDesign(s) ? show(s) : name(s)) },
    { name: "Verdict", text: true, value: (s) => words(s)[1], cell: (s) => status(...words(s)) },
    share("Peak with transit", (s) => s.network?.peak, "Counts the loads that pass through a loop"),
    share("Zone peak", (s) => s.peak, "Leaves out the loads that pass through a loop"),
    share("Lower bound", (s) => s.lower_bound, "No design with this many vehicles has a lower peak"),
    { name: "Search time", value: (s) => s.seconds, cell: (s) => (s.seconds ? duration(s.seconds) : "–") },
  ];
  return table("Scenarios", columns, scenarios, { whole: true });
}

export function transferTable({ transfers }) {
  return table(
    "Transfers",
    [
      { name: "Transfer", text: true, value: ({ id }) => id },
      { name: "Between", text: true, value: ({ ends }) => ends.map(({ loop }) => loop).join(" and ") },
      { name: "Length", value: ({ length }) => length, cell: ({ length }) => `${amount(length)} m` },
      { name: "Loads an hour", value: ({ rate }) => rate, cell: ({ rate }) => amount(rate) },
    ],
    transfers,
  );
}

export function moveTable({ moves, added, removed }) {
  return table(
    "Changed stations",
    [
      { name: "Station", text: true, value: (move) => move.station },
      { name: "From", text: true, value: (move) => move.from_loop ?? "new" },
      { name: "To", text: true, value: (move) => move.to_loop ?? "removed" },
    ],
    [...moves, ...added, ...removed],
  );
}
