// What the simulations have shown of a target, in figures and sentences. The words are those of the result's summary.

import { fixed, minutes, money, toPercent, vehicles } from "../format.js";

/** With more digits where rounding would hide that the share misses the target, or that any load is late. */
export function onTime(share, target, digits = 0) {
  const shown = () => Number(fixed(share * 100, digits));
  const hides = (mark) => shown() >= toPercent(mark) !== share >= mark;
  while (digits < 6 && (hides(target.share) || hides(1))) digits += 1;
  return `${fixed(share * 100, digits)}%`;
}

/** For a table, where further nines would only pretend that a simulation is so exact. */
export const onTimeFigure = (share, target) =>
  share < 1 && share > 0.9995 && target.share <= 0.999 ? "over 99.9%" : onTime(share, target, 1);

export const goalOf = (target) => `${toPercent(target.share)}% of loads within ${minutes(target.minutes)}`;

export const loadsInTime = (share, target) =>
  `${onTime(share, target)} of loads within ${minutes(target.minutes)}`;

export const delivers = (count, share, target) =>
  `${vehicles(count)} deliver${count === 1 ? "s" : ""} ${loadsInTime(share, target)}`;

/** A scenario that meets its target, in the form of a side of the result's `verdict`. Otherwise null. */
export function provenSide(scenario) {
  if (!scenario?.feasible || !scenario.proof?.met) return null;
  const { on_time: share, lead_time_p95: time, busy } = scenario.proof;
  const cost = scenario.cost?.total;
  return { vehicles: scenario.loop_count, cost, on_time: share.mean, lead_time_p95: time?.mean, busy };
}

const priceOf = (side) => side.cost ?? side.vehicles;

/** As the verdict's `better`, which holds only for the count that the job selected. The slider may select another. */
export function betterOf(tandem, shared) {
  if (!tandem || !shared) return tandem ? "tandem" : shared && "shared";
  const gap = priceOf(tandem) - priceOf(shared);
  if (Math.abs(gap) <= 1e-9 * priceOf(tandem)) return "level";
  return gap < 0 ? "tandem" : "shared";
}

export function fleetNeeds(tandem, shared) {
  if (!shared) return "No shared fleet was found that meets the target.";
  const count = shared.vehicles;
  const words = { "-1": `needs only ${count}`, 0: `also needs ${count}`, 1: `needs ${count}` };
  return `A shared fleet ${words[Math.sign(count - tandem.vehicles)]} for that.`;
}

/** What two systems that both work cost. */
export function margin(tandem, shared, currency) {
  if (tandem.cost == null) return "Give prices to see which costs less.";
  const [ours, theirs] = [tandem, shared].map(({ cost }) => money(cost, currency));
  return {
    tandem: `The loops are cheaper: ${ours} against ${theirs}.`,
    shared: `The shared fleet is cheaper: ${theirs} against ${ours}.`,
    level: `Both cost ${ours}.`,
  }[betterOf(tandem, shared)];
}

/** The size of a shared fleet is often set by its reserve, and not by the target. */
export function withoutReserve({ sizes, shared }) {
  const least = sizes.find(({ met }) => met)?.vehicles;
  const isSmaller = least < (shared?.vehicles ?? Infinity);
  return (
    isSmaller && `A shared fleet of ${least} is on time too, but has too little reserve for more demand.`
  );
}
