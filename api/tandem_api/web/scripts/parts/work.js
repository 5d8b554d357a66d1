import { card, h, hint } from "../dom.js";
import { plainly } from "../wording.js";
import { moveTable } from "./scenario-tables.js";

/** What must be changed in the plant to get this design. `basis` names the design that is built. */
export function workCard(scenario, basis) {
  const { changes, moves, added, removed } = scenario;
  const title = "Work to be done";
  // Results of older releases list only the stations.
  if (!changes) {
    const isSame = !moves.length && !added.length && !removed.length;
    return card(title, isSame ? hint("Every station stays in its loop.") : moveTable(scenario));
  }
  if (!changes.length) return card(title, hint(`None. Everything that is built stays as in ${basis}.`));
  return card(
    title,
    hint(`Compared with ${basis}. The changes are marked in yellow on the floor.`),
    h(
      "ol",
      { class: "work", tabindex: 0 },
      changes.map(({ message }) => h("li", {}, plainly(message))),
    ),
  );
}
