import { fill, fold, h, hint } from "../dom.js";
import { fixed, vehicles } from "../format.js";

export function alphaSlider(options, alpha, onChange) {
  const onInput = () => onChange(input.valueAsNumber);
  const input = h("input", {
    id: "alpha",
    type: "range",
    min: 0,
    max: 1,
    step: 0.01,
    value: alpha,
    oninput: onInput,
  });
  const reading = h("span", {});
  const note = hint();
  const aim = { peak: "Lowest peak", cost: "Lowest cost" }[options.objective] ?? "Best balance";
  const slider = h(
    "div",
    { class: "slider" },
    h("label", { for: "alpha" }, h("span", {}, "Fewest vehicles"), reading, h("span", {}, aim)),
    input,
    note,
  );
  const element = fold(`Weigh vehicles against ${aim.split(" ")[1]}`, slider);
  element.open = alpha !== options.alpha;

  function render(result, value, selected) {
    element.hidden = !result.selection || result.scenarios.length < 2;
    if (element.hidden) return;
    fill(reading, `alpha ${fixed(value, 2)}`);
    input.ariaValueText = `alpha ${value}: ${vehicles(selected)}`;
    const { choices } = result.selection;
    const next = choices.find((choice) => choice.loop_count > selected);
    const from = next && fixed(Math.min(Math.floor(next.from_alpha * 100 + 1) / 100, 1), 2);
    fill(
      note,
      next ? `An alpha of ${from} or more picks more vehicles.` : "No higher alpha picks more vehicles.",
    );
  }

  return { element, render };
}
