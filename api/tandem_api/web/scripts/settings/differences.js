// What was set differently for two jobs. It compares values, and words each so that the difference shows.

import { counted } from "../format.js";
import { spaced } from "../wording.js";
import { FIELDS } from "./declared.js";

const SHOWN = 4;

/** Rows of a name and the words for each of the two `Settings`. */
export function differences(...sides) {
  const isCompared = ({ part, kind, name }) =>
    part !== "page" && kind !== "design" && sides.some((settings) => settings.value(name) !== null);
  const fields = FIELDS.filter(isCompared).map((field) => [
    field.label,
    // A choice that is switched off still has a value, as the floor of a plant without aisles does.
    ...sides.map((s) => (s.applies(field) || field.kind === "choice" ? s.words(field) : "Not used")),
  ]);
  const parts = Object.entries(PARTS).flatMap(([noun, itemsOf]) => {
    const [a, b] = sides.map((settings) => new Map(itemsOf(settings)));
    const names = [...new Set([...a.keys(), ...b.keys()])].filter((name) => a.get(name) !== b.get(name));
    const rows = names.slice(0, SHOWN).map((name) => [name, a.get(name) ?? "–", b.get(name) ?? "–"]);
    return names.length > SHOWN
      ? [...rows, [`And ${counted(names.length - SHOWN, `more ${noun}`)}`, "", ""]]
      : rows;
  });
  return [...fields.filter(([, a, b]) => a !== b), ...parts];
}

// Twelve digits leave out only the noise of scaling and summing.
const exact = (value) => (typeof value === "number" ? Number(value.toPrecision(12)) : value);

const spot = ({ x, y }) => `x ${exact(x)}, y ${exact(y)}`;

/** Any further keys of a station or an aisle. */
const details = (item, ...known) =>
  Object.entries(item)
    .filter(([key]) => !known.includes(key))
    .map(
      ([key, value]) =>
        `, ${spaced(key)}: ${value?.constructor === Object ? JSON.stringify(value) : exact(value)}`,
    )
    .sort()
    .join("");

const nodesOf = ({ aisles }) => new Map(aisles?.nodes.map((node) => [node.id, node]));

/** For each noun, the items of a job that it counts: pairs of a name and a value in words. */
const PARTS = {
  station({ instance }) {
    const nodes = nodesOf(instance);
    return instance.stations.map((station) => {
      const joint = spot(nodes.get(station.node) ?? station);
      const joined = joint === spot(station) ? "" : `, served at ${joint}`;
      return [`Station ${station.id}`, spot(station) + joined + details(station, "id", "x", "y", "node")];
    });
  },

  flow({ instance }) {
    const rates = new Map();
    for (const { name, flows = [], routings = [] } of [
      { ...instance, name: null },
      ...(instance.periods ?? []),
    ]) {
      const steps = routings.flatMap(({ stations, rate, units_per_load: units = 1 }) =>
        stations.slice(1).map((to, step) => ({ from: stations[step], to, rate: rate / units })),
      );
      for (const { from, to, rate } of [...flows, ...steps]) {
        const flow = `${from} → ${to}${name ? ` in ${name}` : ""}`;
        if (rate && from !== to) rates.set(flow, (rates.get(flow) ?? 0) + rate);
      }
    }
    const total = [
      instance.periods ? "All flows of all periods" : "All flows",
      [...rates.values()].reduce((a, b) => a + b, 0),
    ];
    return [total, ...rates].map(([flow, rate]) => [flow, `${Number(rate.toPrecision(7))} loads/h`]);
  },

  period: ({ instance }) => (instance.periods ?? []).map(({ name }) => [`Period ${name}`, "Yes"]),

  aisle({ instance }) {
    const nodes = nodesOf(instance);
    const groups = Map.groupBy(instance.aisles?.edges ?? [], (edge) => {
      const ends = [edge.from, edge.to].map((id) => spot(nodes.get(id)));
      return `Aisle from ${(edge.one_way ? ends : ends.sort()).join(" to ")}`;
    });
    const words = (edge) =>
      (edge.transfers === false ? "No stands" : "Open") +
      details(edge, "id", "back_id", "from", "to", "transfers");
    return [...groups].map(([name, edges]) => [name, edges.map(words).sort().join("; ")]);
  },

  "installed station": (settings) =>
    (settings.value("start")?.loops ?? []).flatMap(({ id, stations }, index) =>
      stations.map((station) => [`Installed loop of ${station}`, id ?? `L${index + 1}`]),
    ),

  "installed transfer": (settings) =>
    (settings.value("start")?.network?.transfers ?? []).map(({ id, ends }) => [
      `Installed transfer ${id}`,
      ends.map((end) => `${end.loop} at ${spot(end)}`).join(" to "),
    ]),
};
