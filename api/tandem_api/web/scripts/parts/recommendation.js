// The answer in a sentence or, when nothing is feasible, why and what to try.

import { h } from "../dom.js";
import { percent, toPercent } from "../format.js";
import { noticeList, verdict } from "./notices.js";
import { basis, judged, scenarioOf } from "./scenarios.js";

// The page words these itself, for whichever scenario the slider selects.
const SAID_HERE = ["nothing_feasible", "transit_overload"];

export function recommendation(job, result, selected, settingsLink) {
  const warnings = result.warnings.filter(({ code }) => !SAID_HERE.includes(code));
  const answer = selected
    ? feasible(job, result, selected)
    : job.finished_at && nothing(job, result, settingsLink);
  return [answer, job.finished_at && noticeList("warning", warnings)];
}

export function peakSentence(scenario, options) {
  const limit = options.max_workload;
  const { peak } = judged(scenario, options);
  const side = peak > limit ? "above" : "within";
  return `The busiest vehicle has a workload of ${percent(peak, limit)} ${basis(scenario, options)}, ${side} the limit of ${toPercent(limit)}%.`;
}

/** A design that the zone estimate passes may still be overloaded once it is built. */
export function transitWarning({ network, feasible: passed }, { max_workload: limit }) {
  if (!passed || !network || network.peak <= limit) return null;
  const outcome = network.peak >= 1 ? "it cannot keep up" : "it is over the limit";
  return `Counting the loads that pass through, it has ${percent(network.peak, limit)}: ${outcome}. Design with transit before you buy.`;
}

function feasible(job, result, selected) {
  const scenario = scenarioOf(result, selected);
  const warning = transitWarning(scenario, result.options);
  const lead = result.complete ? "Use" : job.finished_at ? "Best found:" : "Best so far:";
  const sentences = [peakSentence(scenario, result.options), warning ?? aboutFewer(result, selected)];
  const tone = warning ? "warning" : result.complete ? "good" : "info";
  return verdict(tone, `${lead} ${selected} vehicles`, h("p", {}, sentences.join(" ")));
}

function aboutFewer({ scenarios, options }, selected) {
  const fewer = scenarios.filter((scenario) => scenario.loop_count < selected);
  const working = fewer.find((scenario) => scenario.feasible);
  if (working) return `${working.loop_count} would do, with less to spare.`;
  if (fewer.some((scenario) => scenario.status !== "succeeded"))
    return "Fewer might do: not all were searched to the end.";
  if (!fewer.length) return selected > 2 && !options.start ? "Fewer were not tried." : "";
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
  const why = h("p", {}, result.summary.replace(/^No feasible design was found\. /, ""));
  return verdict("error", "No feasible design was found", why, tips, h("p", {}, again));
}

function whatToTry({ options, scenarios, complete }, closest) {
  const broken = new Map(closest.violations.map((violation) => [violation.code, violation]));
  const overload = broken.get("overloaded");
  const { peak } = judged(closest, options);
  const tooBusy = overload?.stations.length > 0;
  const isLast = closest === scenarios.at(-1);
  return [
    !complete && "Let the search run to its end.",
    tooBusy &&
      "Split the stations that are too busy for one vehicle, or shorten picking up and dropping off.",
    overload && !tooBusy && isLast && `Try more than ${closest.loop_count} vehicles.`,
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
    options.algorithm === "auto" ? !tooBusy && "Search with more effort." : "Use the automatic algorithm.",
  ].filter(Boolean);
}
