// The vehicle and the limit in plain words, and every other option folded away.

import { fold, h } from "../dom.js";
import { counted, fromPercent, naturally, toPercent } from "../format.js";
import { form, group, numberField, row, selectField, values } from "./fields.js";
import { notice } from "./notices.js";
import { startDesign } from "./start-design.js";
import { stationGroups } from "./station-groups.js";

export const ASSUMED_VEHICLE = { speed: 1, pickup_time: 15, dropoff_time: 15 };
const LARGE_PLANT = 80;
const TABU_SEARCHES = ["ots", "msets", "madts"];
const ALGORITHMS = Object.entries({
  auto: "Automatic (recommended)",
  exact: "Exact, for small plants",
  ots: "OTS tabu search",
  msets: "MSETS tabu search",
  madts: "MADTS tabu search",
  partition: "Partitioning heuristic",
});
const OBJECTIVES = Object.entries({
  peak: "The lowest peak",
  mad: "Balance (MAD)",
  mse: "Balance (MSE)",
});
const TRANSIT = Object.entries({ true: "Count them", false: "Leave them out" });
const METRICS = Object.entries({ rectilinear: "Along the axes", euclidean: "In straight lines" });

/** `given` are the options of an earlier job. `solve` gets the vehicle, the metric and the options. */
export function optionsForm(instance, given, solve) {
  const names = instance.stations.map(({ id }) => id).sort(naturally);
  const mostLoops = Math.max(Math.floor(names.length / 2), 2);
  const number = (name, label, rest) => numberField(name, label, { value: given[name], ...rest });
  const whole = (name, label, rest) => number(name, label, { step: 1, ...rest });

  const vehicle = vehicleFields(instance.vehicle ?? ASSUMED_VEHICLE);
  const together = stationGroups("Must share a loop", "together", names, given.together);
  const apart = stationGroups("Must not share a loop", "apart", names, given.apart);
  const start = startDesign(given.start, update);
  const tabu = tabuFields(TABU_SEARCHES.includes(given.algorithm) ? given : {});
  const count = { min: 2, max: names.length };
  const range = row(
    whole("loops", "Fewest vehicles to try", { ...count, value: given.loops?.min }),
    whole("most_loops", "Most vehicles to try", { ...count, value: given.loops?.max }),
  );
  range.dataset.option = "Vehicles to try";
  const large = names.length > LARGE_PLANT;
  const advice = `Left empty, ${counted(mostLoops - 1, "count")} are tried, which takes long for a plant this large.`;

  const settings = h(
    "div",
    { onchange: update },
    numberField("max_workload", "Highest workload for a vehicle", {
      ...{ unit: "%", min: 0.1, max: 100, required: true, value: toPercent(given.max_workload ?? 0.7) },
      help: "At 100% a vehicle only just keeps up. The rest is the margin for charging and busy hours.",
    }),
    large && [range, notice("info", advice)],
    fold(
      "More options",
      !large && range,
      group(
        "Layout rules",
        row(
          number("clearance", "Space between loops", { unit: "m", placeholder: 0 }),
          number("max_conveyor_length", "Longest conveyor", { unit: "m", placeholder: "Any" }),
        ),
        row(
          selectField("metric", "Vehicles drive", METRICS, { value: instance.metric }),
          whole("max_singletons", "Loops with one station", { placeholder: "At most 1" }),
        ),
        together.element,
        apart.element,
      ),
      group(
        "Plan again",
        start.element,
        whole("max_moves", "Stations that may change loop", { placeholder: "Any" }),
      ),
      group(
        "Search",
        selectField("algorithm", "Algorithm", ALGORITHMS, { value: given.algorithm }),
        row(
          selectField("objective", "Aim for", OBJECTIVES, { value: given.objective }),
          selectField("transit", "Loads passing through", TRANSIT, { value: String(given.transit) }),
        ),
        row(
          number("effort", "Effort", { min: 0.001, max: 100, placeholder: 1 }),
          number("time_limit", "Time for each count", { unit: "s", placeholder: "Any" }),
        ),
        row(
          whole("seed", "Random seed", { placeholder: 0 }),
          numberField("peak_slack", "Peak may rise by", {
            unit: "%",
            value: toPercent(given.peak_slack ?? 0.1),
          }),
        ),
      ),
      tabu,
    ),
  );
  const input = (name) => settings.querySelector(`[name="${name}"]`);

  /** Switches off what the algorithm has no use for. */
  function update() {
    const algorithm = input("algorithm").value;
    const implied = { ots: "peak", partition: "peak", msets: "mse", madts: "mad" }[algorithm];
    if (implied) input("objective").value = implied;
    input("objective").disabled = Boolean(implied);
    if (input("transit").disabled || algorithm !== "auto") input("transit").value = algorithm === "auto";
    input("transit").disabled = algorithm !== "auto";
    input("peak_slack").disabled = Boolean(implied) || input("objective").value === "peak";
    input("max_moves").disabled = !start.value();
    tabu.hidden = tabu.disabled = !TABU_SEARCHES.includes(algorithm);
    input("loops").placeholder = start.value()?.loops.length ?? 2;
    input("most_loops").placeholder = start.value()?.loops.length ?? mostLoops;
  }

  function submit() {
    const { loops, most_loops, metric, transit, max_workload, peak_slack, ...plain } = values(settings);
    const min = loops ?? Math.min(Number(input("loops").placeholder), most_loops);
    const max = most_loops ?? Math.max(Number(input("most_loops").placeholder), loops);
    return solve(values(vehicle), metric, {
      ...plain,
      max_workload: fromPercent(max_workload),
      ...(peak_slack !== undefined && { peak_slack: fromPercent(peak_slack) }),
      ...(transit && { transit: transit === "true" }),
      ...((loops || most_loops) && { loops: { min, max } }),
      together: together.value(),
      apart: apart.value(),
      start: start.value(),
    });
  }

  update();
  return form(submit, [vehicle, settings], h("button", { class: "primary wide" }, "Design the loops"));
}

function vehicleFields(vehicle) {
  const number = (name, label, rest) =>
    numberField(name, label, { required: true, value: vehicle[name], ...rest });
  return row(
    number("speed", "Speed", { unit: "m/s", min: 0.001, max: 1000 }),
    number("pickup_time", "Picking up", { unit: "s", max: 86_400 }),
    number("dropoff_time", "Dropping off", { unit: "s", max: 86_400 }),
  );
}

function tabuFields(given) {
  const whole = (name, label, step = 1) =>
    numberField(name, label, { step, placeholder: "Default", value: given[name] });
  return group(
    "Tabu search",
    row(whole("tabu_tenure", "Tenure"), whole("tabu_patience", "Patience"), whole("tabu_starts", "Starts")),
    row(
      whole("tabu_stations", "Stations"),
      whole("tabu_loops", "Loops"),
      whole("tabu_threshold", "Threshold", "any"),
    ),
  );
}
