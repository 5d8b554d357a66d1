// What-if edits, as a list of steps: `{station, loop}` moves a station, `{demand}` sets demand in per cent,
// and `{close}` closes the aisle with that index.

import { counted } from "../format.js";
import { loopOf } from "./scenarios.js";

export class Edits {
  #original;
  #aisleCount;
  #steps = [];
  #undone = [];

  /** `saved` comes from the address, so only the steps that fit these loops are taken. */
  constructor(loops, aisleCount, saved) {
    this.#aisleCount = aisleCount;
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

  get closed() {
    return this.#steps.flatMap((step) => step.close ?? []);
  }

  get loops() {
    return this.#steps.reduce(
      (loops, step) => ("station" in step ? moved(loops, step) : loops),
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

  /** What is moved and closed, in a few words each. */
  get summary() {
    const [moves, closed] = [this.moves.length, this.closed.length];
    return [
      moves && `${counted(moves, "station")} moved`,
      closed && `${counted(closed, "aisle")} closed`,
    ].filter(Boolean);
  }

  allows(step) {
    if (step?.demand !== undefined)
      return Number.isFinite(step.demand) && step.demand > -100 && step.demand !== this.demand;
    if (step?.close !== undefined) {
      const { close } = step;
      return (
        Number.isInteger(close) && close >= 0 && close < this.#aisleCount && !this.closed.includes(close)
      );
    }
    const home = loopOf(this.loops, step?.station);
    return Boolean(home) && typeof step.loop === "string" && step.loop !== home;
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
