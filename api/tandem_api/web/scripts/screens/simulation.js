import { get, save } from "../api/client.js";
import { follow } from "../api/jobs.js";
import { button, figures, fill, h, heading, hint } from "../dom.js";
import { amount, counted, plantName } from "../format.js";
import { attempt, notice, verdict } from "../parts/notices.js";
import { progress } from "../parts/progress.js";
import { estimate, simulationTables, timeEstimate, VERDICTS } from "../parts/simulation-tables.js";

const TITLES = {
  keeps_up: "The design keeps up",
  falls_behind: "Queues grow without end",
  unclear: "No verdict",
};

export async function simulationScreen({ id, query, signal }) {
  const job = await get(`v1/jobs/${id}`, signal);
  const running = progress(id, () => "Simulating…");
  const content = h("div", { class: "stack" });
  const actions = h("div", {});

  attempt(content, async () => {
    const ended = await follow(id, running.render, signal);
    const [{ error, attempts }] = ended.scenarios;
    if (ended.status === "failed") throw new Error(error);
    if (!attempts) return fill(content, notice("info", "The simulation was cancelled before it began."));
    const simulation = await get(`v1/jobs/${id}/simulation`, signal);
    const download = () => save(JSON.stringify(simulation, null, 2), "simulation.json");
    fill(actions, button("Download as JSON", download));
    return fill(content, findings(simulation));
  });

  const name = [plantName(job.instance_name), job.reference].filter(Boolean).join(", ");
  const back = query.get("back");
  const subtitle = back?.startsWith("/jobs/") ? h("a", { href: `#${back}` }, `← ${name}`) : name;
  return [heading("Simulation", subtitle, actions), running.element, content];
}

function findings(simulation) {
  const { options, replications } = simulation;
  const [tone] = VERDICTS[simulation.verdict];
  const answer = verdict(tone, TITLES[simulation.verdict], h("p", { role: "status" }, simulation.summary));
  if (!replications) return answer;
  const places = (buffers) =>
    simulation.verdict === "keeps_up" ? amount(buffers.reduce((sum, buffer) => sum + buffer.places, 0)) : "–";
  const method = [
    `${counted(replications, "replication")} of ${options.hours} h, each after ${amount(options.warmup_hours)} h of warm-up.`,
    `Loads appear ${options.arrivals === "even" ? "evenly spaced" : "at random"}, and conveyors run at ${options.conveyor_speed} m/s.`,
    "Small print gives 95% confidence intervals.",
  ];
  return [
    answer,
    simulation.stopped_early &&
      notice("warning", `Cancelled after ${replications} of ${options.replications} replications.`),
    h(
      "section",
      { class: "card overview", "aria-label": "The whole plant" },
      figures([
        ["Loads delivered an hour", estimate(simulation.throughput)],
        ["Mean lead time", timeEstimate(simulation.lead_time)],
        ["95% of loads arrive within", timeEstimate(simulation.lead_time_p95)],
        ["Places at stations", places(simulation.stations)],
        ["Places at transfers", places(simulation.transfers)],
      ]),
      hint(method.join(" ")),
    ),
    simulationTables(simulation),
  ];
}
