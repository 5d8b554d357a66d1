// What-if edits, as a list of steps: `{station, loop}` puts a station in a loop, `{place, x, y}` puts the station of
// that name on another spot, `{demand}` sets demand in per cent, `{close}` closes the aisle with that index, and
// `{anew}` says whether the loops are laid out again.

import { counted } from "../format.js";
import { loopOf } from "./scenarios.js";

export class Edits {
  #original;
  #aisleCount;
  #highestLoop;
  #steps = [];
  #undone = [];

  /** `saved` comes from the address, so only the steps that fit this scenario are taken. */
  constructor({ loops, highest_numbers: highest }, aisleCount, saved) {
    this.#highestLoop = Math.max(
      highest?.loop ?? 0,
      ...loops.map(({ id }) => Number(/^L(\d{1,9})$/.exec(id)?.[1] ?? 0)),
    );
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

  get isLaidAnew() {
    return this.#steps.findLast((step) => "anew" in step)?.anew ?? false;
  }

  /** The stations on new spots, as the service takes them. */
  get places() {
    const steps = this.#steps.filter((step) => "place" in step);
    return [...new Map(steps.map(({ place: id, x, y }) => [id, { id, x, y }])).values()];
  }

  /** The stations whose loop the user has chosen. */
  get #assigned() {
    return [...new Set(this.#steps.flatMap((step) => step.station ?? []))];
  }

  /** The stations that the user has put back in their original loop, which mending the layout must not take from it. */
  get held() {
    if (!this.places.length && !this.closed.length) return [];
    const { loops } = this;
    return this.#assigned.filter((station) => loopOf(this.#original, station) === loopOf(loops, station));
  }

  /** Every station that the user has moved, in either way. */
  get touched() {
    return [
      ...new Set([
        ...this.moves.map(({ station }) => station),
        ...this.held,
        ...this.places.map(({ id }) => id),
      ]),
    ];
  }

  /** The same for all lists of steps that give the same design. */
  get key() {
    return JSON.stringify([this.demand, this.moves, this.held, this.places, this.closed, this.isLaidAnew]);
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
    return this.#assigned
      .map((station) => ({ station, from: loopOf(this.#original, station), to: loopOf(loops, station) }))
      .filter(({ from, to }) => from !== to);
  }

  /** An id that the system has never had. */
  get unusedLoop() {
    const taken = new Set(this.loops.map(({ id }) => id));
    let number = this.#highestLoop + 1;
    while (taken.has(`L${number}`)) number += 1;
    return `L${number}`;
  }

  /** What is moved and closed, in a few words each. */
  get summary() {
    const [moves, places, closed] = [this.moves.length, this.places.length, this.closed.length];
    return [
      moves && `${counted(moves, "station")} moved`,
      places && `${counted(places, "station")} in a new place`,
      closed && `${counted(closed, "aisle")} closed`,
      this.isLaidAnew && "laid out again",
    ].filter(Boolean);
  }

  /** Each edit as a sentence, for the screen and the report. `aisleName(index)` says where an aisle is. */
  sentences(aisleName) {
    const { demand } = this;
    return [
      ...this.moves.map(({ station, from, to }) => `${station} is moved from loop ${from} to loop ${to}.`),
      ...this.places.map(({ id, x, y }) => `${id} stands at x ${x} m, y ${y} m.`),
      ...this.held.map((station) => `${station} stays in loop ${loopOf(this.#original, station)}.`),
      ...this.closed.map((index) => `The aisle ${aisleName(index).replace("Near", "near")} is closed.`),
      demand && `Demand is ${Math.abs(demand)}% ${demand < 0 ? "lower" : "higher"}.`,
      this.isLaidAnew && "The loops and transfers are laid out again.",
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
    if (step?.anew !== undefined) return step.anew === !this.isLaidAnew;
    if (step?.place !== undefined)
      return Boolean(loopOf(this.#original, step.place)) && [step.x, step.y].every(Number.isFinite);
    return Boolean(loopOf(this.#original, step?.station)) && typeof step.loop === "string";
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
      stations:
        id === loop ? [...new Set([...stations, station])] : stations.filter((name) => name !== station),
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
