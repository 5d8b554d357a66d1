// Two jobs side by side: their answers, what was set differently, and their drawings.

import { link } from "../address.js";
import { jobDesign } from "../api/designs.js";
import { card, h, heading, hint } from "../dom.js";
import {
  amount,
  duration,
  fixed,
  minutes,
  moment,
  money,
  percent,
  plantName,
  signed,
  vehicles,
} from "../format.js";
import { fleetSize, wholePercent } from "../parts/design-figures.js";
import { floor } from "../parts/floor.js";
import { status } from "../parts/notices.js";
import { onTimeFigure } from "../parts/proof.js";
import { scenarioOf, totalLength } from "../parts/scenarios.js";
import { standingInFull } from "../parts/standing.js";
import { differences } from "../settings/differences.js";
import { loadJob } from "../settings/record.js";

const whole = (value) => fixed(value, 0);
const metres = (value) => `${amount(value)} m`;
const points = (digits) => (change) => `${signed(change, digits)} points`;

// A row has a name, a value of a scenario, and how to write that value and a change of it.
const ANSWERS = [
  ["Vehicles", (s) => s.loop_count, whole, signed],
  [
    "Cost",
    (s) => s.cost?.total,
    (total, s) => money(total, s.currency),
    (change) => `${change < 0 ? "−" : "+"}${money(Math.abs(change))}`,
  ],
  [
    "Peak with transit",
    (s) => s.network?.peak,
    (peak, _, limit) => percent(peak, limit),
    (change) => points(1)(100 * change),
  ],
  [
    "On time",
    (s) => s.proof?.on_time.mean,
    (share, { proof: { target } }) => `${onTimeFigure(share, target)} within ${minutes(target.minutes)}`,
    (change) => points(1)(100 * change),
  ],
  [
    "95% of loads arrive within",
    (s) => s.proof?.lead_time_p95?.mean,
    duration,
    (change) => `${change < 0 ? "−" : "+"}${duration(Math.abs(change))}`,
  ],
  [
    "Headroom",
    ({ network }) => (network?.headroom == null ? null : wholePercent(network.headroom)),
    (room) => `${signed(room)}%`,
    points(0),
  ],
  ["Transfers", (s) => s.network?.transfers.length, whole, signed],
  [
    "Conveyors",
    (s) => s.network && totalLength(s.network.transfers),
    metres,
    (change) => `${signed(change)} m`,
  ],
  [
    "One lap of all loops",
    (s) => (s.network || totalLength(s.loops) ? totalLength(s.loops) : null),
    metres,
    (change) => `${signed(change)} m`,
  ],
  [
    "Handovers per load",
    (s) => s.network?.handovers_per_load,
    (value) => fixed(value, 2),
    (change) => signed(change, 2),
  ],
];

export async function compareScreen({ query, signal }) {
  const ids = [query.get("a"), query.get("b")];
  if (!ids.every(Boolean)) throw new Error("Choose two jobs to compare, under Past jobs.");
  const sides = await Promise.all(ids.map((id, index) => load(id, "AB"[index], signal)));
  const differing = differences(...sides.map(({ settings }) => settings));
  const answers = [
    ["Verdict", ...sides.map(verdictOf), ""],
    ...ANSWERS.flatMap((answer) => answerRow(answer, sides)),
    ["A shared fleet", ...sides.map(fleetOf), ""],
  ];
  return [
    heading("Two jobs compared", h("a", { href: link("/jobs") }, "← Past jobs")),
    h("div", { class: "halves" }, sides.map(drawingCard)),
    h(
      "div",
      { class: "halves" },
      card("Answers", grid("Answers", ["A", "B", "B against A"], answers)),
      card(
        "What differs",
        differing.length ? grid("Settings", ["A", "B"], differing) : hint("Both had the same settings."),
      ),
    ),
  ];
}

async function load(id, letter, signal) {
  const { job, result, settings } = await loadJob(id, signal);
  const scenario = scenarioOf(result, result.selection?.loop_count ?? result.closest_loop_count);
  const drawing = scenario && (await jobDesign(job.id, scenario, () => null, signal).draw());
  return { letter, job, result, scenario, settings, drawing };
}

function drawingCard({ letter, job, drawing }) {
  const view = floor();
  if (drawing) view.show(drawing);
  const name = h("a", { href: link(`/jobs/${job.id}`) }, `${letter}: ${plantName(job.instance_name)}`);
  const about = h("small", {}, [job.reference, moment(job.created_at)].filter(Boolean).join(" · "));
  return h(
    "section",
    { class: "card stage", "aria-label": `Job ${letter}` },
    h("div", { class: "stage-caption" }, h("h2", {}, name), about),
    drawing ? view.element : h("p", { class: "placeholder" }, "There is no design to show."),
  );
}

function verdictOf({ scenario, result }) {
  if (!scenario) return "No design";
  const [tone, words] = standingInFull(scenario, result.options);
  return status(tone, result.complete ? words : `${words} (search not finished)`);
}

function fleetOf({ result: { verdict, shared_fleet: estimate } }) {
  if (verdict)
    return verdict.shared ? `${vehicles(verdict.shared.vehicles)}, by simulation` : "No size works";
  return estimate ? fleetSize(estimate) : "–";
}

// Two figures that rest on different terms have no difference.
const TERMS = { Cost: (s) => s.currency, "On time": (s) => s.proof.target.minutes };

function answerRow([name, valueOf, write, writeChange], sides) {
  const [a, b] = sides.map(({ scenario }) => scenario && valueOf(scenario));
  if (!a && !b) return [];
  const cells = [a, b].map((value, index) =>
    value == null ? "–" : write(value, sides[index].scenario, sides[index].result.options.max_workload),
  );
  const isComparable =
    a != null && b != null && TERMS[name]?.(sides[0].scenario) === TERMS[name]?.(sides[1].scenario);
  return [[name, ...cells, isComparable && cells[0] !== cells[1] && writeChange(b - a)]];
}

function grid(label, headers, rows) {
  const head = h(
    "tr",
    {},
    h("td", {}),
    headers.map((name) => h("th", { scope: "col" }, name)),
  );
  const line = ([name, ...cells]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row", class: "text" }, name),
      cells.map((cell) => h("td", {}, cell)),
    );
  return h(
    "div",
    { class: "table compared" },
    h("table", { "aria-label": label }, h("thead", {}, head), h("tbody", {}, rows.map(line))),
  );
}
