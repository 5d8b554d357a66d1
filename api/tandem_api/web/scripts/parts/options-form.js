// The first form: the vehicle, the limit, growth and prices in plain words.

import { h, hint } from "../dom.js";
import { titleOf } from "../format.js";
import { grownName, splitName } from "./demand.js";
import { form, group, numberField, row, shareField, textField, values } from "./fields.js";
import { moreOptions } from "./more-options.js";
import { ASSUMED_VEHICLE, DEFAULTS, OPTIONS, settingsInBrief } from "./settings.js";

/** `given` are the options chosen for an earlier job. `solve` gets `changes`, `options` and a `reference`. */
export function optionsForm(plant, given, solve) {
  const { instance } = plant;
  const stored = { ...instance, vehicle: instance.vehicle ?? ASSUMED_VEHICLE };
  const { name, growth } = splitName(titleOf(plant));
  const vehicleRow = vehicleFields(stored.vehicle);
  const prices = priceFields(instance.costs ?? {});
  const more = moreOptions(instance, given);
  const percent = { min: 0.1, max: 100 };
  const first = h(
    "div",
    {},
    row(
      shareField("availability", "Availability", {
        ...percent,
        value: stored.vehicle.availability,
        placeholder: 100,
      }),
      numberField("growth", "Expected growth", {
        unit: "%",
        min: -99,
        max: 1000,
        value: growth || null,
        placeholder: 0,
      }),
    ),
    hint("Availability is the time not spent charging or down. Growth raises every rate."),
    shareField("max_workload", OPTIONS.max_workload[0], {
      ...{ ...percent, required: true, value: given.max_workload ?? DEFAULTS.max_workload },
      help: "At 100% a vehicle only just keeps up. The rest is the margin for queues and busy hours.",
    }),
  );
  const names = row(
    textField("name", "Plant name", { value: name, required: true }),
    textField("reference", "Name of this job", { placeholder: "Its settings" }),
  );

  function submit() {
    const { availability = 1, growth: expected = 0, max_workload: limit } = values(first);
    const { name: typed, reference } = values(names);
    const { vehicle: price, ...otherPrices } = values(prices);
    if (!price && Object.keys(otherPrices).some((key) => key !== "currency" && otherPrices[key])) {
      throw new Error("Give the price of a vehicle too, or leave all prices empty.");
    }
    const wanted = {
      name: grownName(typed, expected),
      metric: more.metric(),
      vehicle: { ...values(vehicleRow), ...(availability < 1 && { availability }) },
      costs: price ? { vehicle: price, transfer: 0, conveyor_per_metre: 0, ...otherPrices } : null,
    };
    const changes = Object.fromEntries(
      Object.entries(wanted).filter(
        ([key, value]) => JSON.stringify(value) !== JSON.stringify(stored[key] ?? null),
      ),
    );
    if (expected !== growth) changes.demand_factor = (100 + expected) / (100 + growth);
    const options = { max_workload: limit, ...more.options() };
    return solve({ changes, options, reference: reference ?? settingsInBrief(wanted, options) });
  }

  const content = [names, vehicleRow, first, prices, more.element];
  return form(submit, content, h("button", { class: "primary wide" }, "Design the loops"));
}

function vehicleFields(vehicle) {
  const number = (name, label, rest) =>
    numberField(name, label, { required: true, value: vehicle[name], ...rest });
  return row(
    number("speed", "Speed", { unit: "m/s", min: 0.001, max: 1000 }),
    number("pickup_time", "Picking up", { unit: "s", max: 86_400 }),
    number("dropoff_time", "Dropping off", { unit: "s", max: 86_400 }),
  );
}

function priceFields(costs) {
  const price = (name, label, min = 0) =>
    numberField(name, label, { min, max: 1e12, value: costs[name] || null });
  const conveyor = price("conveyor_per_metre", "Conveyor/m");
  conveyor.classList.add("open-floor-only");
  const currency = textField("currency", "Currency", { value: costs.currency });
  return group(
    "Prices, to find the cheapest design",
    row(price("vehicle", "Vehicle", 0.01), price("transfer", "Transfer"), conveyor, currency),
  );
}
