// How a field of the form is declared. The record, the form, its chips, the request and Compare follow from that.
//
// A field has a `name`, which is its path in the instance or in the options, and a `label`. It may have:
// - a `kind`: "number" (the default, with the rules of numbers.js), "text", "stations", "groups", "times" or "design"; or `choices`
// - `usual`: what the service takes while the field is empty, and `empty`: words for that, where it is no value
// - `stored`: for a field of the page, what the plant has for it
// - `required`, and `help`
// - `applies`: whether it has any use with the other settings. If not, it is switched off and not sent
// `usual`, `applies`, `required` and `choices` may be functions of the `Settings`.

const declare = (part) => (name, label, rest) => ({
  ...{ part, name, label, kind: rest?.choices ? "choice" : "number" },
  ...rest,
});

/** A key of the instance, an option of the job, and a field that only the page knows. */
export const [ofPlant, option, ofPage] = ["changes", "options", "page"].map(declare);

export const PERCENT = { unit: "%", share: true, min: 0.1, max: 100 };

export const onOpenFloor = (s) => s.value("floor") === "open";
