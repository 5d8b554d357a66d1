import { go } from "../address.js";
import { button, h, hint } from "../dom.js";
import { inWords } from "../format.js";
import { openDialog } from "./dialog.js";
import { checkbox, form, numberField, values } from "./fields.js";

/** Asks for the limits of a new search, which start as those of the job's `options`. `optimise(limits)` answers its job. */
export function offerOptimising({ max_moves: mostMoves, hold: held = [] }, moved, optimise) {
  const moves = numberField("max_moves", "Stations that may change loop", {
    whole: true,
    value: mostMoves,
    placeholder: "Any",
  });
  const holding =
    moved.length > 0 &&
    checkbox(`Keep the stations that I moved in their loops: ${inWords(moved)}`, { checked: true });
  const fields = [
    hint(
      "Starts a new job from the design shown, with your edits. Its layout is kept, unless a change improves it by at least 2%.",
    ),
    moves,
    holding,
    held.length > 0 &&
      hint(`This job's setting still applies: ${inWords(held)} must not move to another loop.`),
  ];
  async function submit() {
    const hold = [...new Set([...held, ...(holding && holding.querySelector(":checked") ? moved : [])])];
    const job = await optimise({ max_moves: null, ...values(moves), hold });
    dialog.close();
    go(`/jobs/${job.id}`);
  }
  const cancel = button("Cancel", () => dialog.close());
  const dialog = openDialog(
    "Optimise from here",
    form(submit, fields, cancel, h("button", { class: "primary" }, "Optimise")),
  );
}
