// Every field of the form, declared once. declaring.js says how.

import { titleOf } from "../format.js";
import { ofPage, ofPlant, onOpenFloor, option, PERCENT } from "./declaring.js";
import { MORE_OPTIONS } from "./more-options.js";
import { ownTimes, SECONDS } from "./handling.js";
import { TARGET_DETAILS, WITHIN } from "./target.js";

const SPEED = { unit: "m/s", min: 0.001, max: 1000 };
const RAMP = { unit: "m/s²", min: 0.001, max: 20 };
const SIZE = { unit: "m", min: 0.01, max: 50, empty: "A point" };
const PRICE = { max: 1e12, usual: 0 };

const hasPrices = (s) => ["vehicle", "transfer", "conveyor_per_metre"].some((key) => s.holds(`costs/${key}`));

/** Each section has `rows` of fields, and perhaps a `legend` and a `hint`. A `folded` one is under More options. */
export const SECTIONS = [
  {
    rows: [
      [
        ofPlant("name", "Plant name", { kind: "text", required: true, usual: (s) => titleOf(s.plant) }),
        ofPage("reference", "Name of this job", { kind: "text", empty: "Its settings" }),
      ],
      [
        ofPlant("vehicle/speed", "Speed", { ...SPEED, required: true, usual: 1 }),
        ofPlant("vehicle/pickup_time", "Picking up", { ...SECONDS, required: true, usual: 15 }),
        ofPlant("vehicle/dropoff_time", "Dropping off", { ...SECONDS, required: true, usual: 15 }),
      ],
      [
        ofPlant("vehicle/availability", "Availability", { ...PERCENT, usual: 1 }),
        ofPage("growth", "Expected growth", { unit: "%", min: -99, max: 1000, usual: 0 }),
      ],
    ],
    hint: "Availability is the time not spent charging or down. Growth raises every rate.",
  },
  {
    rows: [[WITHIN]],
    hint: "If you give a time, a simulation tests the design, and sizes a shared fleet by the same test.",
  },
  {
    legend: "Starts and turns",
    rows: [
      [
        ofPlant("vehicle/acceleration", "Acceleration", { ...RAMP, empty: "At once" }),
        ofPlant("vehicle/turn_rate", "Turn rate", { unit: "°/s", min: 0.01, max: 1000, empty: "At once" }),
      ],
      [
        ofPlant("vehicle/deceleration", "Deceleration", { ...RAMP, empty: "The same" }),
        ofPlant("vehicle/loaded_speed", "Loaded speed", { ...SPEED, empty: "As speed" }),
      ],
    ],
    hint: "Take these from the vehicle's data sheet. If you leave them empty, starts and turns take no time.",
  },
  {
    legend: "Size, with a load",
    rows: [
      [ofPlant("vehicle/length", "Vehicle length", SIZE), ofPlant("vehicle/width", "Vehicle width", SIZE)],
    ],
    hint: "The length keeps transfers away from forks, and the width keeps loops apart.",
  },
  {
    rows: [
      [
        ofPage("station_times", "Stations with their own times", {
          kind: "times",
          stored: (s) => ownTimes(s.instance.stations),
        }),
      ],
    ],
  },
  {
    rows: [
      [option("max_workload", "Highest workload for a vehicle", { ...PERCENT, required: true, usual: 0.7 })],
    ],
    hint: "At 100% a vehicle only just keeps up. A lower limit keeps a reserve for queues and busy hours.",
  },
  {
    legend: "Prices, to find the cheapest design",
    rows: [
      [
        ofPlant("costs/vehicle", "Vehicle price", { min: 0.01, max: 1e12, required: hasPrices }),
        ofPlant("costs/transfer", "Transfer price", PRICE),
      ],
      [
        ofPlant("costs/conveyor_per_metre", "Conveyor price per metre", { ...PRICE, applies: onOpenFloor }),
        ofPlant("costs/currency", "Currency", { kind: "text", applies: hasPrices }),
      ],
    ],
  },
  ...[TARGET_DETAILS, ...MORE_OPTIONS].map((section) => ({ ...section, folded: true })),
];

export const FIELDS = SECTIONS.flatMap(({ rows, folded }) =>
  rows.flat().map((field) => ({ ...field, folded })),
);

export const FIELD = new Map(FIELDS.map((field) => [field.name, field]));
