// What-if edits, as a list of steps: `{station, loop}` moves a station, and `{demand}` sets demand in per cent.

import { counted, plantName } from "../format.js";
import { loopOf } from "./scenarios.js";

const LONGEST_NAME = 200;

export class Edits {
  #original;
  #steps = [];
  #undone = [];

  /** `saved` comes from the address, so only the steps that fit these loops are taken. */
  constructor(loops, saved) {
    this.#original = loops.map(({ id, stations }) => ({ id, stations }));
    for (const step of parse(saved)) if (this.allows(step)) this.#steps.push(step);
  }

  get saved() {
    return this.#steps.length ? JSON.stringify(this.#steps) : null;
  }

  get steps() {
    return [...this.#steps];
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  /** The change of all rates, in per cent. */
  get demand() {
    return this.#steps.findLast((step) => "demand" in step)?.demand ?? 0;
  }

  get loops() {
    return this.#steps.reduce(
      (loops, step) => ("demand" in step ? loops : moved(loops, step)),
      this.#original,
    );
  }

  /** The stations that are not in their original loop. */
  get moves() {
    const { loops } = this;
    const stations = new Set(this.#steps.flatMap((step) => step.station ?? []));
    return [...stations]
      .map((station) => ({ station, from: loopOf(this.#original, station), to: loopOf(loops, station) }))
      .filter(({ from, to }) => from !== to);
  }

  get unusedLoop() {
    const taken = new Set([...this.#original, ...this.loops].map(({ id }) => id));
    let number = 1;
    while (taken.has(`L${number}`)) number += 1;
    return `L${number}`;
  }

  /** In a few words, or "" when every station is in its original loop. */
  get moveSummary() {
    const { length } = this.moves;
    return length ? `${counted(length, "station")} moved` : "";
  }

  allows(step) {
    if (step?.demand !== undefined)
      return Number.isFinite(step.demand) && step.demand > -100 && step.demand !== this.demand;
    const home = loopOf(this.loops, step?.station);
    return (
      Boolean(home) &&
      typeof step.loop === "string" &&
      step.loop !== home &&
      moved(this.loops, step).length > 1
    );
  }

  add(step) {
    this.#steps.push(step);
    this.#undone = [];
  }

  undo(count = 1) {
    this.#undone.push(...this.#steps.splice(-count).reverse());
  }

  redo() {
    if (this.canRedo) this.#steps.push(this.#undone.pop());
  }
}

/** An emptied loop goes, and an unknown one is added. */
function moved(loops, { station, loop }) {
  const all = loops.some(({ id }) => id === loop) ? loops : [...loops, { id: loop, stations: [] }];
  return all
    .map(({ id, stations }) => ({
      id,
      stations: id === loop ? [...stations, station] : stations.filter((name) => name !== station),
    }))
    .filter(({ stations }) => stations.length);
}

function parse(saved) {
  try {
    return [JSON.parse(saved) ?? []].flat();
  } catch {
    return [];
  }
}

export const demandSummary = (demand) =>
  demand ? `demand ${demand < 0 ? "−" : "+"}${Math.abs(demand)}%` : "";

/** Its name says that it is scaled, so that no report or later job passes for today's plant. */
export function scaledInstance(instance, demand) {
  const scale = (rows = []) => rows.map((row) => ({ ...row, rate: row.rate * (1 + demand / 100) }));
  const ending = `, ${demandSummary(demand)}`;
  const name = [...plantName(instance.name)].slice(0, LONGEST_NAME - ending.length).join("") + ending;
  return { ...instance, name, flows: scale(instance.flows), routings: scale(instance.routings) };
}
