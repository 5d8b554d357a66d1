import { button, hint } from "../dom.js";
import { amount, duration, minutes, money, percent, signed } from "../format.js";
import { wholePercent } from "./design-figures.js";
import { status } from "./notices.js";
import { onTimeFigure } from "./proof.js";
import { hasDesign, nameOf, totalLength } from "./scenarios.js";
import { isRoutedQuickly, standingInFull } from "./standing.js";
import { table } from "./table.js";

const figure = (name, value, write) => ({
  name,
  value,
  cell: (row) => (value(row) == null ? "–" : write(value(row), row)),
});

const metres = (length) => `${amount(length)} m`;

export function scenarioTable({ scenarios, options }, selected, onShow) {
  const share = (name, value) => figure(name, value, (peak) => percent(peak, options.max_workload));
  const words = (scenario) =>
    standingInFull(scenario, options, { isRecommended: scenario.loop_count === selected });
  const show = (s) =>
    button(nameOf(s), () => onShow(s.loop_count), { class: "link", "data-key": s.loop_count });
  const isOpen = options.floor !== "aisles";
  const columns = [
    { name: "Scenario", text: true, value: nameOf, cell: (s) => (hasDesign(s) ? show(s) : nameOf(s)) },
    { name: "Verdict", text: true, value: (s) => words(s)[1], cell: (s) => status(...words(s)) },
    scenarios.some((s) => s.cost) &&
      figure(
        "Cost",
        (s) => s.cost?.total,
        (total, s) => money(total, s.currency),
      ),
    options.target &&
      figure(
        "On time",
        (s) => s.proof?.on_time.mean,
        (mean) => onTimeFigure(mean, options.target),
      ),
    share("Peak with transit", (s) => s.network?.peak),
    figure(
      "Headroom",
      (s) => s.network?.headroom,
      (room) => `${signed(wholePercent(room))}%`,
    ),
    figure("Transfers", (s) => s.network?.transfers.length, String),
    isOpen && figure("Conveyors", (s) => s.network && totalLength(s.network.transfers), metres),
    isOpen && share("Rough peak", (s) => s.peak),
    share("No peak below", (s) => s.lower_bound),
    figure("Search time", (s) => s.seconds || null, duration),
  ];
  return [
    table("Scenarios", columns.filter(Boolean), scenarios, { whole: true }),
    hint(
      "The peak is the busiest vehicle's workload. Transit means loads that only pass through a loop. ",
      isOpen &&
        "The rough peak is the zone estimate, which leaves out transit and the positions of the conveyors. ",
      options.target &&
        `On time is the share of loads that arrive within ${minutes(options.target.minutes)} in a simulation. `,
      "Headroom is how far all demand can grow. No design with that many vehicles can have a peak below the figure given. ",
      scenarios.some((s) => s.search === "light") &&
        "Numbers of vehicles far from the answer get only a light search. For a full search, try only that number. ",
      scenarios.some((s) => isRoutedQuickly(s, options)) &&
        "A scenario that was routed quickly has exact figures, but other routes may lower its peak.",
    ),
  ];
}

/** `ratesOf(id)` gives a transfer's loads an hour from its first loop to its second, and back. */
export function transferTable({ transfers }, ratesOf) {
  function direction({ id, ends: [{ loop: first }, { loop: second }] }) {
    const [there, back] = ratesOf(id) ?? [0, 0];
    if (there && back) return `${first} ⇄ ${second}, ${amount(there)} there and ${amount(back)} back`;
    if (there || back) return there ? `${first} → ${second}` : `${second} → ${first}`;
    return `${first} and ${second}, unused`;
  }
  const columns = [
    { name: "Transfer", text: true, value: ({ id }) => id },
    { name: "Loads go", text: true, value: direction },
    transfers[0].edge
      ? { name: "Stand", text: true, value: ({ ends: [{ x, y }] }) => `x ${amount(x)} m, y ${amount(y)} m` }
      : figure("Length", ({ length }) => length, metres),
    figure("Loads an hour", ({ rate }) => rate, amount),
  ];
  return table("Transfers", columns, transfers);
}

export function stoppageTable(network) {
  if (network?.loops[0].own_loads == null) return hint("This is not known for this design.");
  const columns = [
    { name: "Loop", text: true, value: ({ id }) => id },
    figure("Own loads", (loop) => loop.own_loads, amount),
    figure("Passing, with no other way", (loop) => loop.stranded_loads, amount),
    figure("Loads that stop", (loop) => loop.own_loads + loop.stranded_loads, amount),
  ];
  return [
    hint(
      "No vehicle can take over another's loop. The table shows the loads an hour that stop if a vehicle stops.",
    ),
    table("Stoppages", columns, network.loops, { sortBy: "Loads that stop" }),
  ];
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
