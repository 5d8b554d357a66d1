import { go } from "../address.js";
import { button, h, hint } from "../dom.js";
import { openDialog } from "./dialog.js";
import { form, numberField, row, selectField, values } from "./fields.js";

const ARRIVALS = Object.entries({ poisson: "At random (Poisson)", even: "Evenly spaced" });

/** `reference` tells this simulation from others of the same plant. */
export function offerSimulation(design, reference) {
  const fields = h(
    "div",
    {},
    hint("Moves single loads through this design, to find waits, lead times and the buffer places to build."),
    row(
      selectField("arrivals", "Loads appear", ARRIVALS),
      numberField("conveyor_speed", "Conveyor speed", { unit: "m/s", min: 0.001, placeholder: 0.3 }),
    ),
    row(
      numberField("hours", "Measure for", { unit: "h", min: 0.001, placeholder: "Up to 200" }),
      numberField("warmup_hours", "Warm-up", { unit: "h", placeholder: "A tenth of that" }),
    ),
    row(
      numberField("replications", "Replications", { step: 1, min: 2, max: 100, placeholder: 5 }),
      numberField("seed", "Random seed", { step: 1, placeholder: 0 }),
    ),
  );
  async function submit() {
    const job = await design.simulate({ simulation: values(fields), reference });
    dialog.close();
    go(`/simulations/${job.id}`, { back: location.hash.slice(1) });
  }
  const cancel = button("Cancel", () => dialog.close());
  const dialog = openDialog(
    `Simulate the design with ${design.scenario.loop_count} vehicles`,
    form(submit, fields, cancel, h("button", { class: "primary" }, "Run the simulation")),
  );
}
