// The answer in a sentence or, when nothing is feasible, why and what to try.

import { h } from "../dom.js";
import { money, vehicles } from "../format.js";
import { plainly } from "../wording.js";
import { sharedFleet } from "./design-figures.js";
import { inBrief, peakSentence, transitWarning, violationsOf } from "./findings.js";
import { noticeList, verdict } from "./notices.js";
import { delivers, fleetNeeds, goalOf, loadsInTime, margin, provenSide, withoutReserve } from "./proof.js";
import { isUnproven, nameOf, scenarioOf } from "./scenarios.js";
import { standingOf } from "./standing.js";

// The verdict and the chart say these themselves.
const SAID_HERE = ["nothing_feasible", "transit_overload", "light_search", "peak_rises", "not_simulated"];

/** `settings(query)` is the link to the form, filled in as for this job. */
export function recommendation(job, result, selected, settings) {
  const scenario = scenarioOf(result, selected);
  const answer = scenario
    ? feasible(job, result, scenario)
    : job.finished_at && nothing(job, result, settings);
  const works = scenario && standingOf(scenario, result.options)[0] === "good";
  // With a target, a simulation sizes the shared fleet, and the estimate would only contradict it.
  const fleet =
    !result.options.target && result.shared_fleet && sharedFleet(result.shared_fleet, works && scenario);
  return [
    answer && h("div", { class: "answer" }, answer, fleet),
    job.finished_at && noticeList("warning", warningsOf(result, scenario)),
  ];
}

/** The result has the warnings of the scenario that the job selected, and the slider may select another. */
function warningsOf(result, scenario) {
  const messages = (holder) =>
    (holder?.warnings ?? []).filter(({ code }) => !SAID_HERE.includes(code)).map(({ message }) => message);
  const jobsOwn = messages(scenarioOf(result, result.selection?.loop_count));
  const general = messages(result).filter((message) => !jobsOwn.includes(message));
  return [...general, ...messages(scenario)];
}

function feasible(job, result, scenario) {
  const warning = transitWarning(scenario, result.options);
  const lead = result.complete ? "Use" : job.finished_at ? "Best found:" : "Best so far:";
  const { target } = result.options;
  const [tandem, shared] = [provenSide(scenario), result.verdict?.shared];
  const sentences = [
    tandem && shared && margin(tandem, shared, scenario.currency),
    tandem && result.verdict && withoutReserve(result.verdict),
    isUnproven(scenario, result.options) && unproven(job, result),
    peakSentence(scenario, result.options),
    warning ?? aboutFewer(result, scenario.loop_count),
    scenario.search === "light"
      ? "This design comes from a light search. Try only this number of vehicles before you buy."
      : "",
  ];
  const [tone, standing] = standingOf(scenario, result.options);
  const price = scenario.cost ? `, for ${money(scenario.cost.total, scenario.currency)}` : "";
  const isDoubtful = warning || (job.finished_at && tone !== "good");
  let title = `${isDoubtful ? `${standing}:` : lead} ${nameOf(scenario)}${price}`;
  if (tandem && !warning) {
    const fleet = result.verdict ? ` ${fleetNeeds(tandem, shared)}` : "";
    title = `${result.complete ? "" : `${lead} `}${delivers(tandem.vehicles, tandem.on_time, target)}.${fleet}`;
  }
  const words = h("p", {}, sentences.filter(Boolean).join(" "));
  return verdict(isDoubtful || result.complete ? tone : "info", title, words);
}

function unproven(job, { options }) {
  const goal = goalOf(options.target);
  return job.finished_at
    ? `No simulation has shown that this design delivers ${goal}. To test it, choose What if, then Prove it.`
    : `No simulation has shown yet that it delivers ${goal}.`;
}

function aboutFewer({ scenarios, options }, selected) {
  const fewer = scenarios.filter((scenario) => scenario.loop_count < selected);
  const working = fewer.find((scenario) => scenario.feasible);
  if (working)
    return `A design with ${vehicles(working.loop_count)} also works, but ${options.objective === "cost" ? "it costs more" : "it has less reserve"}.`;
  if (fewer.some((scenario) => scenario.status !== "succeeded"))
    return "Fewer vehicles might work, because some searches did not finish.";
  if (!fewer.length) return selected > 2 ? "Designs with fewer vehicles were not tried." : "";
  return "No design with fewer vehicles was found to work.";
}

function nothing(job, result, settings) {
  const closest = scenarioOf(result, result.closest_loop_count);
  const link = (words, query) => h("a", { href: settings(query) }, words);
  // A search that was cut off has shown nothing about the plant, so there is no advice to give.
  if (job.status === "cancelled") {
    const words = "Some searches did not finish, so those numbers of vehicles may still work. ";
    return verdict(
      "info",
      "Cancelled before a feasible design was found",
      h("p", {}, words, link("Run it again")),
    );
  }
  const reasons = closest
    ? `The closest design has ${nameOf(closest)}. ${inBrief(violationsOf(closest))}`
    : result.summary;
  const advice = result.warnings.find(({ code }) => code === "nothing_feasible")?.message ?? "";
  const more = closest && mayNeedMore(result, closest, advice);
  const { target } = result.options;
  const shared = result.verdict?.shared;
  const fleet = shared
    ? `A shared fleet of ${vehicles(shared.vehicles)} delivers ${loadsInTime(shared.on_time, target)}. No tandem design was found for that.`
    : result.verdict &&
      `Neither a tandem design nor a shared fleet was found that delivers ${goalOf(target)}.`;
  return verdict(
    shared ? "warning" : "error",
    fleet ?? "No feasible design was found",
    h("p", {}, plainly(reasons)),
    h("p", {}, plainly(advice.replace("Nothing is feasible. ", ""))),
    h(
      "p",
      { class: "links" },
      more && link(`Try more than ${vehicles(result.options.loops.max)}`, { wider: true }),
      link("Change the settings"),
    ),
  );
}

/** The service's advice names only remedies that can help. The usual range ends at half the stations. */
function mayNeedMore({ options }, closest, advice) {
  const stations = closest.loops.flatMap((loop) => loop.stations).length;
  return advice.includes("more loops") && 2 * (options.loops.max + 1) <= stations;
}
