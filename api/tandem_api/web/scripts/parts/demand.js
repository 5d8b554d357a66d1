// A plant whose rates were scaled says so in its name, so that no report or later job passes for today's.

import { plantName } from "../format.js";

const LONGEST_NAME = 200;
const ENDING = /, demand ([+−])([\d.]+)%$/;

export const demandSummary = (percent) =>
  percent ? `demand ${percent < 0 ? "−" : "+"}${Number(Math.abs(percent).toPrecision(10))}%` : "";

/** A plant's own name, and the `growth` in per cent that its rates hold already. */
export function splitName(name) {
  const [, sign, percent = 0] = name.match(ENDING) ?? [];
  return { name: name.replace(ENDING, ""), growth: Number(percent) * (sign === "−" ? -1 : 1) };
}

export function grownName(name, growth) {
  const ending = growth ? `, ${demandSummary(growth)}` : "";
  return [...plantName(name)].slice(0, LONGEST_NAME - ending.length).join("") + ending;
}

/** The changes to a stored plant that scale all its rates by so many per cent. */
export function scaledBy(percent, fullName) {
  const { name, growth } = splitName(fullName);
  const factor = 1 + percent / 100;
  return percent ? { demand_factor: factor, name: grownName(name, (100 + growth) * factor - 100) } : {};
}
