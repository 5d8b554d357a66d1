// The answer in a sentence or, when nothing is feasible, why and what to try.

import { h } from "../dom.js";
import { inBrief, peakSentence, transitWarning, violationsOf } from "./findings.js";
import { noticeList, verdict } from "./notices.js";
import { judged, scenarioOf } from "./scenarios.js";

// The page words these itself, for whichever scenario the slider selects.
const SAID_HERE = ["nothing_feasible", "transit_overload"];

export function recommendation(job, result, selected, settingsLink) {
  const warnings = result.warnings
    .filter(({ code }) => !SAID_HERE.includes(code))
    .map(({ message }) => message);
  const answer = selected
    ? feasible(job, result, selected)
    : job.finished_at && nothing(job, result, settingsLink);
  return [answer, job.finished_at && noticeList("warning", warnings)];
}

function feasible(job, result, selected) {
  const scenario = scenarioOf(result, selected);
  const warning = transitWarning(scenario, result.options);
  const lead = result.complete ? "Use" : job.finished_at ? "Best found:" : "Best so far:";
  const sentences = [peakSentence(scenario, result.options), warning ?? aboutFewer(result, selected)];
  const tone = warning ? "warning" : result.complete ? "good" : "info";
  return verdict(tone, `${lead} ${selected} vehicles`, h("p", {}, sentences.join(" ")));
}

function aboutFewer({ scenarios }, selected) {
  const fewer = scenarios.filter((scenario) => scenario.loop_count < selected);
  const working = fewer.find((scenario) => scenario.feasible);
  if (working) return `${working.loop_count} would do, with less to spare.`;
  if (fewer.some((scenario) => scenario.status !== "succeeded"))
    return "Fewer might do: not all were searched to the end.";
  if (!fewer.length) return selected > 2 ? "Fewer were not tried." : "";
  return "No design with fewer was found to work.";
}

function nothing(job, result, settingsLink) {
  const closest = scenarioOf(result, result.closest_loop_count);
  const again = h("a", { href: settingsLink }, "Change the settings");
  if (!closest && job.status === "cancelled") {
    return verdict("info", "Cancelled before any design was found", h("p", {}, again, " or run it again."));
  }
  const tips =
    closest &&
    h(
      "ul",
      {},
      whatToTry(result, closest).map((tip) => h("li", {}, tip)),
    );
  const reasons = closest ? inBrief(violationsOf(closest)) : result.summary;
  const why = h("p", {}, closest && `The closest has ${closest.loop_count} vehicles. `, reasons);
  return verdict("error", "No feasible design was found", why, tips, h("p", {}, again));
}

function whatToTry({ options, scenarios, complete }, closest) {
  const broken = new Map(closest.violations.map((violation) => [violation.code, violation]));
  const overload = broken.get("overloaded");
  const { peak } = judged(closest, options);
  const tooBusy = overload?.stations.length > 0;
  const hopeless = scenarios.every((scenario) => scenario.lower_bound > options.max_workload);
  const most = scenarios.at(-1).loop_count;
  const stations = closest.loops.flatMap((loop) => loop.stations).length;
  return [
    !complete && "Let the search run to its end.",
    tooBusy &&
      "Split the stations that are too busy for one vehicle, or shorten picking up and dropping off.",
    overload && !tooBusy && 2 * (most + 1) <= stations && `Try more than ${most} vehicles.`,
    overload &&
      peak < 0.95 &&
      `Raise the limit to ${Math.ceil(peak * 100)}%, if that leaves you enough margin.`,
    overload && "Use a faster vehicle, or put more units in a load.",
    broken.has("disconnected") && "Allow longer conveyors.",
    broken.has("clearance") && "Ask for less space between loops.",
    broken.has("singletons") && "Allow more loops with one station.",
    (broken.has("together") || broken.has("apart")) &&
      "Loosen the groups that must or must not share a loop.",
    options.max_moves !== null && "Let more stations change loop.",
    options.algorithm === "auto" ? !hopeless && "Search with more effort." : "Use the automatic algorithm.",
  ].filter(Boolean);
}
