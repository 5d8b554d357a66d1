import { go } from "../address.js";
import { TRACE_MINUTES } from "../api/designs.js";
import { button, h, hint } from "../dom.js";
import { shortened, toPercent, vehicles } from "../format.js";
import {
  DISPATCHING,
  fleetSettings,
  loopSettings,
  MINUTES,
  PLACES,
  USUAL_TRAFFIC_FACTOR,
} from "../settings/target.js";
import { shelf } from "../shelf.js";
import { fleetSize } from "./design-figures.js";
import { openDialog } from "./dialog.js";
import { form, numberField, row, selectField, values } from "./fields.js";

const ARRIVALS = Object.entries({ poisson: "At random (Poisson)", even: "Evenly spaced" });
const SYSTEMS = Object.entries({ "": "The loops of this design", fleet: "One shared fleet" });
const lastEntries = shelf(sessionStorage, "simulations");

/** `name` tells this simulation from others of the same plant. `sized` is the shared fleet that met the target. */
export function offerSimulation(design, options, { name, period, sized }) {
  const { scenario } = design;
  const system = selectField("system", "Simulate", SYSTEMS);
  const [ofLoops, ofFleet] = [loopFields(scenario, options), fleetFields(scenario, options, sized)];
  const fields = h(
    "div",
    { oninput: keep },
    hint("Moves single loads through the plant, to find waits, lead times and the buffer places to build."),
    row(
      system,
      numberField("within_minutes", "Count loads that arrive within", {
        ...MINUTES,
        placeholder: options.target?.minutes ?? "Any time",
      }),
    ),
    ofLoops,
    ofFleet,
    runFields(scenario, period),
  );

  function switchSystem() {
    ofLoops.hidden = Boolean(system.querySelector("select").value);
    ofFleet.hidden = !ofLoops.hidden;
    for (const part of [ofLoops, ofFleet])
      for (const input of part.querySelectorAll("[name]")) input.disabled = part.hidden;
  }

  // The entries are kept for each screen. The period is not: it starts as the one on show.
  const [key] = location.hash.split("?");
  const inputs = [...fields.querySelectorAll("[name]:not([name=period])")];
  const typed = { ...lastEntries.get(key) };
  function keep({ target }) {
    switchSystem();
    typed[target.name] = target.value;
    lastEntries.set(key, typed);
  }
  for (const input of inputs) input.value = typed[input.name] ?? input.value;
  switchSystem();

  async function submit() {
    const { system: isFleet, fleet_dispatch: dispatch, ...given } = values(fields);
    const settings = {
      ...(isFleet ? { ...fleetSettings(options), dispatch } : loopSettings(options)),
      ...given,
    };
    const what = isFleet ? `a shared fleet of ${settings.shared_fleet}` : name;
    const reference = shortened([what, settings.period].filter(Boolean).join(", "));
    const job = await design.simulate({
      simulation: { ...settings, trace_minutes: TRACE_MINUTES },
      reference,
    });
    dialog.close();
    go(`/simulations/${job.id}`, { back: location.hash.slice(1) });
  }
  const cancel = button("Cancel", () => dialog.close());
  const dialog = openDialog(
    `Simulate the design with ${vehicles(scenario.loop_count)}`,
    form(submit, fields, cancel, h("button", { class: "primary" }, "Run the simulation")),
  );
}

function loopFields({ network: { transfers } }, options) {
  const usual = loopSettings(options);
  return h(
    "div",
    {},
    row(
      selectField("dispatch", "A free vehicle takes", Object.entries(DISPATCHING), { value: usual.dispatch }),
      transfers.length > 0 &&
        numberField("stand_places", "Places at a transfer, each way", {
          ...PLACES,
          placeholder: usual.stand_places ?? "Any",
        }),
    ),
    transfers.some(({ length }) => length > 0) &&
      row(numberField("conveyor_speed", "Conveyor speed", { unit: "m/s", min: 0.001, placeholder: 0.3 })),
  );
}

function fleetFields({ shared_fleet: estimate, loop_count: count }, options, sized) {
  const usual = fleetSettings(options);
  const rules = Object.entries(DISPATCHING).filter(([rule]) => rule !== "polling");
  const traffic = Object.entries({
    ...(usual.traffic === "lanes" && { lanes: "Vehicles block each other in the aisles" }),
    factor: `Vehicles drive freely for ${toPercent(options.traffic_factor ?? USUAL_TRAFFIC_FACTOR)}% of the time`,
  });
  return h(
    "div",
    {},
    row(
      numberField("shared_fleet", "Vehicles in the fleet", {
        ...{ whole: true, min: 1, max: 1000, required: true },
        value: sized?.vehicles ?? estimate?.vehicles_least ?? count,
        title: estimate && `Estimated: ${fleetSize(estimate)}`,
      }),
      selectField("fleet_dispatch", "A free vehicle of the fleet takes", rules, { value: usual.dispatch }),
    ),
    row(selectField("traffic", "Traffic", traffic)),
  );
}

const runFields = ({ periods, busiest_period: busiest }, period) => [
  row(
    periods &&
      selectField(
        "period",
        "In the period",
        periods.map((each) => [each.name, each.name]),
        { value: period ?? busiest },
      ),
    selectField("arrivals", "Loads appear", ARRIVALS),
    numberField("pause_minutes", "A pause to charge", { unit: "min", min: 0.1, max: 1440, placeholder: 10 }),
  ),
  row(
    numberField("hours", "Measure for", { unit: "h", min: 0.001, placeholder: "Up to 200" }),
    numberField("warmup_hours", "Warm-up", { unit: "h", placeholder: "A tenth of the time" }),
  ),
  row(
    numberField("replications", "Replications", { whole: true, min: 2, max: 100, placeholder: 5 }),
    numberField("seed", "Random seed", { whole: true, placeholder: 0 }),
  ),
];
