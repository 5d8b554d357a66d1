// One design: its floor with its figures, its loops' bars, its tables, and the buttons that take it further.

import { shortRun } from "../api/designs.js";
import { button, card, figures, fill, fold, h, hint, setOff } from "../dom.js";
import { percent } from "../format.js";
import { loopSettings } from "../settings/target.js";
import { designFigures } from "./design-figures.js";
import { offerDownloads } from "./downloads.js";
import { floor } from "./floor.js";
import { loopBars } from "./loop-bars.js";
import { attempt, whileBusy } from "./notices.js";
import { periodSwitch } from "./period-switch.js";
import { player } from "./player.js";
import { stoppageTable, transferTable } from "./scenario-tables.js";
import { inPeriod, loopOf } from "./scenarios.js";
import { offerSimulation } from "./simulate.js";
import { TIME_USE, timeUse } from "./time-use.js";

/**
 * `describe()` names the design. `gestures` replace the floor's own, by which a click unfolds a loop.
 * `onDrawn()` follows each new drawing. `period` is the first to show, and `onPeriod(name)` follows each choice.
 * `sizedFleet()` is the shared fleet that meets the job's target, if that is known.
 */
export function designView(
  options,
  describe,
  signal,
  { gestures, onDrawn, onPeriod, period: first, sizedFleet },
) {
  let [design, before, chosenPeriod, period, playing] = [null, null, first, null, null];
  const drawing = floor(gestures ?? { onPick: unfoldLoop });
  const [errors, controls, facts, bars, times, transfers, stoppages] = Array.from({ length: 7 }, () =>
    h("div", {}),
  );
  const periods = periodSwitch((name) => attempt(errors, () => (onPeriod((chosenPeriod = name)), render())));
  const watch = button("Watch it run", () => whileBusy(watch, () => attempt(errors, play)));
  const simulate = button("Simulate", () =>
    offerSimulation(design, options, { name: describe(), period, sized: sizedFleet?.() }),
  );
  const save = button("Download", () => offerDownloads(design, period), { class: "primary" });
  const sheet = h("div", { class: "sheet" }, periods.element, errors, drawing.element, controls, facts);
  const loops = card("Workload of each loop", bars);
  const tables = [
    fold(TIME_USE, times),
    fold("Transfers of this design", transfers),
    fold("If a vehicle stops", stoppages),
  ];
  drawing.element.querySelector(".floor-tools").prepend(watch);

  function unfoldLoop({ station, loop = loopOf(design.scenario.loops, station) }) {
    for (const details of bars.querySelectorAll("[data-bar]")) {
      details.open = details.dataset.bar === loop;
      if (details.open) details.parentElement.scrollTop = details.offsetTop;
    }
  }

  async function play() {
    const [asked, askedPeriod] = [design, period];
    const { trace } = await shortRun(design, { ...loopSettings(options), period }, signal);
    if (asked !== design || askedPeriod !== period) return;
    stopPlaying();
    playing = player(drawing, trace, { moreButtons: button("Close", () => (stopPlaying(), watch.focus())) });
    fill(controls, playing.element);
    playing.toggle.focus();
    playing.play();
  }

  function stopPlaying() {
    playing?.stop();
    fill(controls);
  }

  /** Figures that belong to another design fade, and cannot be taken away. */
  function setStale(stale) {
    sheet.ariaBusy = loops.ariaBusy = String(stale);
    setOff(save, stale);
    const isUnrouted = !stale && !design.scenario.network;
    for (const control of [simulate, watch]) {
      setOff(control, stale || isUnrouted);
      control.title = isUnrouted ? "Loads cannot be routed through this design." : "";
    }
    if (stale) stopPlaying();
  }

  async function render() {
    // A design that could not be routed has no periods, and an address may name any.
    period = design.scenario.periods?.find(({ name }) => name === chosenPeriod)?.name ?? null;
    const [asked, askedPeriod] = [design, period];
    setStale(true);
    const picture = await design.draw(period);
    if (asked !== design || askedPeriod !== period) return;
    const scenario = inPeriod(design.scenario, period);
    const withPeak = ({ name, network }) => `${name}: peak ${percent(network.peak, options.max_workload)}`;
    periods.render(scenario.periods, period, `The busiest: ${scenario.busiest_period}`, withPeak);
    drawing.show(picture);
    const onToggle = (loop) => drawing.mark("loop", loop, { reveal: true });
    const earlier = before && before !== design.scenario ? inPeriod(before, period) : null;
    fill(bars, loopBars(scenario, options, { colourOf: drawing.colourOf, onToggle, before: earlier }));
    fill(facts, figures(designFigures(scenario, options)));
    const ratesOf = (id) => drawing.find("transfer", id)?.dataset.rates?.split(" ").map(Number);
    const { network } = scenario;
    fill(
      transfers,
      network?.transfers.length ? transferTable(network, ratesOf) : hint("This design has no transfers."),
    );
    fill(times, timeUse(network));
    fill(stoppages, stoppageTable(network));
    setStale(false);
    onDrawn?.();
  }

  /** `original` is the scenario to show changes against. */
  function show(next, original = null) {
    [design, before] = [next, original];
    return render();
  }

  /** Also drops a drawing that is still on its way. */
  function fade() {
    design &&= { ...design };
    setStale(true);
  }

  setStale(true);
  return { sheet, loops, tables, actions: [simulate, save], show, fade, floor: drawing };
}
