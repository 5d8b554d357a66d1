// A plant whose rates were scaled says so in its name, so that no report or later job passes for today's.

const LONGEST_NAME = 200;

export const demandSummary = (percent) =>
  percent ? `demand ${percent < 0 ? "−" : "+"}${Number(Math.abs(percent).toPrecision(10))}%` : "";

/** The changes to a stored plant that scale all its rates by `percent`. They may hold a `growth` already. */
export function scaledBy(percent, name, growth = 0) {
  if (!percent) return {};
  const factor = (100 + percent) / 100;
  const total = growth ? Number(((100 + growth) * factor - 100).toFixed(8)) : percent;
  const ending = total ? `, ${demandSummary(total)}` : "";
  return { demand_factor: factor, name: [...name].slice(0, LONGEST_NAME - ending.length).join("") + ending };
}
