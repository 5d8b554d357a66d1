import { go } from "../address.js";
import { TRACE_MINUTES } from "../api/designs.js";
import { button, h, hint } from "../dom.js";
import { vehicles } from "../format.js";
import { shelf } from "../shelf.js";
import { fleetSize } from "./design-figures.js";
import { openDialog } from "./dialog.js";
import { entries, form, numberField, row, selectField, values } from "./fields.js";

const ARRIVALS = Object.entries({ poisson: "At random (Poisson)", even: "Evenly spaced" });
const SYSTEMS = Object.entries({ "": "The loops of this design", fleet: "One shared fleet" });
const lastEntries = shelf(sessionStorage, "simulations");

/** `name` tells this simulation from others of the same plant. */
export function offerSimulation(design, name, period) {
  const {
    periods,
    busiest_period: busiest,
    shared_fleet: fleet,
    loop_count: count,
    network,
  } = design.scenario;
  const size = numberField("shared_fleet", "Vehicles in the fleet", {
    ...{ whole: true, min: 1, max: 1000, required: true, value: fleet?.vehicles_least ?? count },
    title: fleet && `Estimated: ${fleetSize(fleet)}`,
  });
  const system = selectField("system", "Simulate", SYSTEMS);
  const switchSize = () => (size.querySelector("input").disabled = !system.querySelector("select").value);
  const hasConveyors = network.transfers.some(({ length }) => length > 0);
  const fields = h(
    "div",
    { oninput: keep },
    hint("Moves single loads through the plant, to find waits, lead times and the buffer places to build."),
    row(system, size),
    row(
      periods &&
        selectField(
          "period",
          "In the period",
          periods.map((each) => [each.name, each.name]),
          { value: period ?? busiest },
        ),
      selectField("arrivals", "Loads appear", ARRIVALS),
    ),
    row(
      hasConveyors &&
        numberField("conveyor_speed", "Conveyor speed", { unit: "m/s", min: 0.001, placeholder: 0.3 }),
      numberField("pause_minutes", "A pause to charge lasts", {
        unit: "min",
        min: 0.1,
        max: 1440,
        placeholder: 10,
      }),
    ),
    row(
      numberField("hours", "Measure for", { unit: "h", min: 0.001, placeholder: "Up to 200" }),
      numberField("warmup_hours", "Warm-up", { unit: "h", placeholder: "A tenth of that" }),
    ),
    row(
      numberField("replications", "Replications", { whole: true, min: 2, max: 100, placeholder: 5 }),
      numberField("seed", "Random seed", { whole: true, placeholder: 0 }),
    ),
  );
  // The entries are kept for each screen. The period is not: it starts as the one on show.
  const [key] = location.hash.split("?");
  function keep() {
    switchSize();
    lastEntries.set(key, { ...entries(fields), period: undefined });
  }
  for (const input of fields.querySelectorAll("[name]"))
    input.value = lastEntries.get(key)?.[input.name] ?? input.value;
  switchSize();

  async function submit() {
    const { system: isFleet, ...settings } = values(fields);
    const what = isFleet ? `a shared fleet of ${settings.shared_fleet}` : name;
    const reference = [...[what, settings.period].filter(Boolean).join(", ")].slice(0, 200).join("");
    const job = await design.simulate({
      simulation: { ...settings, trace_minutes: TRACE_MINUTES },
      reference,
    });
    dialog.close();
    go(`/simulations/${job.id}`, { back: location.hash.slice(1) });
  }
  const cancel = button("Cancel", () => dialog.close());
  const dialog = openDialog(
    `Simulate the design with ${vehicles(count)}`,
    form(submit, fields, cancel, h("button", { class: "primary" }, "Run the simulation")),
  );
}
