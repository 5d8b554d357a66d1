import { download, get, save } from "../api/client.js";
import { floorOf } from "../api/designs.js";
import { exportScenario, follow } from "../api/jobs.js";
import { button, figures, fill, h, heading, hint } from "../dom.js";
import { amount, counted, minutes, plantName, vehicles } from "../format.js";
import { floor } from "../parts/floor.js";
import { attempt, notice, noticeList, verdict, whileBusy } from "../parts/notices.js";
import { player } from "../parts/player.js";
import { progress } from "../parts/progress.js";
import { estimate, SHARE, simulationTables, timeEstimate } from "../parts/simulation-tables.js";
import { simulatedStanding } from "../parts/standing.js";
import { DISPATCHING, trafficInWords } from "../settings/target.js";

export async function simulationScreen({ id, query, signal }) {
  const job = await get(`v1/jobs/${id}`, signal);
  const running = progress(id, () => "Simulating…");
  const content = h("div", { class: "stack" });
  const [errors, actions] = [h("div", {}), h("div", { class: "actions" })];
  const back = query.get("back");

  attempt(content, async () => {
    const ended = await follow(id, running.render, signal);
    const [{ error, attempts }] = ended.scenarios;
    if (ended.status === "failed") throw new Error(error);
    if (!attempts) return fill(content, notice("info", "The simulation was cancelled before it began."));
    const simulation = await get(`v1/jobs/${id}/simulation`, signal);
    const file = (name, format, attributes) => {
      const asked = { format, simulation: id, period: simulation.period };
      const work = async () => download(await exportScenario(id, simulation.loop_count, asked, signal));
      return button(
        name,
        ({ currentTarget }) => whileBusy(currentTarget, () => attempt(errors, work)),
        attributes,
      );
    };
    const watching = simulation.trace && (await stage(job, simulation, signal));
    fill(
      actions,
      button("Download as JSON", () => save(JSON.stringify(simulation, null, 2), "simulation.json")),
      simulation.replications > 0 && [file("Workbook", "xlsx"), file("Report", "html", { class: "primary" })],
    );
    fill(content, findings(simulation, ended.standing, watching?.element));
    return watching?.addPlayer();
  });

  const name = [plantName(job.instance_name), job.reference].filter(Boolean).join(", ");
  const subtitle = back?.startsWith("/jobs/") ? h("a", { href: `#${back}` }, `← ${name}`) : name;
  return [heading("Simulation", subtitle, actions), errors, running.element, content];
}

async function stage(job, simulation, signal) {
  const { drawing, aisles } = await floorOf(job, simulation, signal);
  const view = floor();
  view.show(drawing);
  const element = h("section", { class: "card stage", "aria-label": "Watch it run" }, view.element);
  // The player measures the stations' names, which it can only once they are on the page.
  return { element, addPlayer: () => element.append(player(view, simulation.trace, { aisles }).element) };
}

function rules({ options, fleet }) {
  const dispatch = options.dispatch ?? (fleet ? "nearest" : "polling");
  return [
    `A free vehicle takes ${DISPATCHING[dispatch].toLowerCase()}.`,
    options.stand_places && `A transfer holds ${counted(options.stand_places, "load")} in each direction.`,
    fleet && trafficInWords(options.traffic, options.traffic_factor),
  ].filter(Boolean);
}

function findings(simulation, standing, watching) {
  const { options, replications } = simulation;
  const [tone, words] = simulatedStanding(standing);
  const title = `${words}: ${simulation.fleet ? "a shared fleet of " : ""}${vehicles(simulation.fleet?.vehicles ?? simulation.loop_count)}`;
  const answer = verdict(tone, title, h("p", { role: "status" }, simulation.summary));
  if (!replications) return answer;
  const places = (buffers) =>
    simulation.verdict === "keeps_up" ? amount(buffers.reduce((sum, buffer) => sum + buffer.places, 0)) : "–";
  const method = [
    `${counted(replications, "replication")} of ${options.hours} h, each after ${amount(options.warmup_hours)} h of warm-up.`,
    `Loads appear ${options.arrivals === "even" ? "evenly spaced" : "at random"}.`,
    ...rules(simulation),
    "The small figures are 95% confidence intervals.",
  ];
  return [
    answer,
    noticeList(
      "warning",
      (simulation.warnings ?? []).map(({ message }) => message),
    ),
    simulation.stopped_early &&
      notice("warning", `Cancelled after ${replications} of ${options.replications} replications.`),
    h(
      "section",
      { class: "card overview", "aria-label": "The whole plant" },
      figures([
        ["Loads delivered an hour", estimate(simulation.throughput)],
        simulation.on_time && [
          `Arrive within ${minutes(options.within_minutes)}`,
          estimate(simulation.on_time, SHARE),
        ],
        ["Mean lead time", timeEstimate(simulation.lead_time)],
        ["95% of loads arrive within", timeEstimate(simulation.lead_time_p95)],
        ["Places at stations", places(simulation.stations)],
        !simulation.fleet && ["Places at transfers", places(simulation.transfers)],
        simulation.fleet && ["A vehicle is busy", estimate(simulation.fleet.workload, SHARE)],
        simulation.fleet?.blocked && ["Busy time lost in traffic", estimate(simulation.fleet.blocked, SHARE)],
      ]),
      hint(method.join(" ")),
    ),
    watching,
    simulationTables(simulation),
  ];
}
