// One design: its floor with its figures, its loops' bars, and the buttons that take it further.

import { button, card, figures, fill, h } from "../dom.js";
import { amount, fixed, percent } from "../format.js";
import { offerDownloads } from "./downloads.js";
import { floor } from "./floor.js";
import { loopBars } from "./loop-bars.js";
import { basis, judged, loopOf } from "./scenarios.js";
import { offerSimulation } from "./simulate.js";

/** `describe()` names the design. `gestures` replace the floor's own, by which a click unfolds a loop. */
export function designView(options, describe, gestures) {
  let design = null;
  const drawing = floor(gestures ?? { onPick: unfoldLoop });
  const facts = h("div", {});
  const bars = h("div", {});
  const simulate = button("Simulate", () => offerSimulation(design, describe()), { disabled: true });
  const save = button("Download", () => offerDownloads(design), { class: "primary", disabled: true });
  const sheet = h("div", { class: "sheet" }, drawing.element, facts);
  const loops = card("Workload of each loop", bars);

  function unfoldLoop({ station, loop = loopOf(design.scenario.loops, station) }) {
    for (const details of bars.querySelectorAll("[data-bar]")) {
      details.open = details.dataset.bar === loop;
      if (details.open) details.parentElement.scrollTop = details.offsetTop;
    }
  }

  /** Figures that belong to another design fade, and cannot be taken away. */
  function setStale(stale) {
    sheet.ariaBusy = loops.ariaBusy = String(stale);
    save.disabled = stale;
    simulate.disabled = stale || !design.scenario.network;
    simulate.title = !stale && simulate.disabled ? "A design without transfers cannot be simulated." : "";
  }

  function show(next, before) {
    design = next;
    drawing.show(design.drawing);
    const onToggle = (loop) => drawing.mark("loop", loop, { reveal: true });
    fill(bars, loopBars(design.scenario, options, { colourOf: drawing.colourOf, onToggle, before }));
    fill(facts, designFigures(design.scenario, options));
    setStale(false);
  }

  return { sheet, loops, actions: [simulate, save], show, fade: () => setStale(true), mark: drawing.mark };
}

function designFigures(scenario, options) {
  const { network } = scenario;
  const total = (items) => `${amount(items.reduce((sum, item) => sum + item.length, 0))} m`;
  const room = network?.headroom;
  return figures([
    [`Peak ${basis(scenario, options)}`, percent(judged(scenario, options).peak, options.max_workload)],
    // The room for demand always counts transit, so it needs that peak beside it.
    network && !options.transit && ["Peak with transit", percent(network.peak, options.max_workload)],
    // Rounded to the safe side: growth down, and a cut up.
    room != null && [
      room < 0 ? "Demand must fall by" : "Demand can grow by",
      `${fixed(Math.abs(Math.floor(room * 100)), 0)}%`,
    ],
    ["Length of all loops", total(scenario.loops)],
    network && ["Conveyors", `${network.transfers.length}`, h("small", {}, ` · ${total(network.transfers)}`)],
    network && ["Hand-overs per load", fixed(network.handovers_per_load, 2)],
  ]);
}
