// Plays a simulation's trace on the drawing: vehicles moving, and loads waiting.

import { button, fill, h, svg } from "../dom.js";
import { between, distance, legsOf } from "../editor/geometry.js";
import { keepingRight, parkingBays, toTheRight } from "./beside.js";
import { choices } from "./fields.js";
import { movePin, pin } from "./floor.js";
import { headings } from "./headings.js";
import { labelBoxes, queueMark, queuePlaces } from "./queue-marks.js";

const SPEEDS = [1, 5, 10, 30].map((speed) => [speed, `${speed}×`]);
const USUAL_SPEED = 10;

const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

const vehicleMark = () => [
  svg("circle", { class: "body", r: 10 }),
  svg("rect", { class: "load", x: -4.5, y: -4.5, width: 9, height: 9, rx: 1 }),
  svg("path", { class: "pause", d: "M-2.5 -4v8M2.5 -4v8" }),
  svg("path", { class: "parked", d: "M-2.5 5.5v-11h3a3.2 3.2 0 0 1 0 6.4h-3" }),
];

/** The vehicle at its true size, facing right. The style sheet shows its mark instead while it is too small to see. */
function toScale(length, width) {
  const [x, y, unit] = [length / 2, width / 2, Math.min(length, width) / 20];
  return svg(
    "g",
    { class: "to-scale" },
    svg("rect", { class: "body", x: -x, y: -y, width: length, height: width, rx: 2 * unit }),
    svg("path", { class: "front", d: `M${x - 5 * unit} ${-y}L${x} 0L${x - 5 * unit} ${y}z` }),
    svg("g", { transform: `scale(${unit})` }, vehicleMark().slice(1)),
  );
}

/**
 * `view` is a floor that shows the design, and is on the page. It plays until `stop()`, or until it leaves the page.
 * `aisles` are given for a shared fleet that drove in their lanes.
 */
export function player(view, trace, { aisles, moreButtons }) {
  const taken = labelBoxes(view);
  const places = queuePlaces(view, trace.buffers, taken);
  const [bays, keepsRight] = [parkingBays(view, trace.vehicles, taken), keepingRight(aisles)];
  const vehicles = trace.vehicles.map((vehicle, row) => vehicleOn(view, vehicle, bays[row], keepsRight));
  const queues = trace.buffers.map((buffer, index) => queueOn(view, buffer, places[index]));
  const parts = [...queues, ...vehicles];
  const layer = fill(
    view.layer("running"),
    parts.map((part) => part.element),
  );
  let [now, lastFrame, request] = [0, null, null];

  const toggle = button("Pause", () => (request ? pause() : play()), { class: "toggle" });
  const slider = h("input", {
    ...{ type: "range", min: 0, max: Math.floor(trace.seconds), step: 1, "aria-label": "Time" },
    oninput: () => (pause(), seek(slider.valueAsNumber)),
  });
  const time = h("span", { class: "clock" });
  const speed = h("select", { "aria-label": "Playback speed" }, choices(SPEEDS, USUAL_SPEED));

  function seek(seconds) {
    slider.value = now = Math.min(seconds, trace.seconds);
    fill(time, (slider.ariaValueText = `${clock(now)} of ${clock(trace.seconds)}`));
    for (const part of parts) part.show(now);
  }

  function advance(stamp) {
    // A tab in the background gets no frames, and should not skip what it missed.
    seek(now + (Math.min(stamp - (lastFrame ?? stamp), 200) / 1000) * speed.value);
    lastFrame = stamp;
    if (now < trace.seconds && layer.isConnected) request = requestAnimationFrame(advance);
    else pause();
  }

  function play() {
    seek(now < trace.seconds ? now : 0);
    [lastFrame, request] = [null, requestAnimationFrame(advance)];
    fill(toggle, "Pause");
  }

  function pause() {
    cancelAnimationFrame(request);
    request = null;
    fill(toggle, "Play");
  }

  pause();
  seek(0);
  const element = h(
    "div",
    { class: "player", role: "group", "aria-label": "The design as it runs" },
    toggle,
    slider,
    time,
    speed,
    moreButtons,
    legend(trace),
  );
  return { element, play, toggle, stop: () => (pause(), layer.remove()) };
}

function legend({ vehicles }) {
  const entry = (words, attributes, mark) =>
    h(
      "li",
      {},
      svg("svg", { class: "running", viewBox: "-11 -11 22 22", width: 18 }, svg("g", attributes, mark)),
      words,
    );
  const occurs = (state) => vehicles.some(({ states }) => states.includes(state));
  const vehicle = (state, words) => entry(words, { class: "vehicle", "data-state": state }, vehicleMark());
  return h(
    "ul",
    { class: "legend" },
    vehicle("empty", "Empty vehicle"),
    vehicle("loaded", "With a load"),
    occurs("idle") && vehicle("idle", vehicles[0].loop ? "Waiting for a load" : "Parked"),
    occurs("paused") && vehicle("paused", "Charging or down"),
    entry("Loads waiting", { class: "queue" }, queueMark({ x: 0, y: 0 }, 2)),
  );
}

/** The index of the last of these rising times that is not after `now`. */
function indexAt(times, now) {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (times[middle] <= now) low = middle;
    else high = middle - 1;
  }
  return low;
}

function vehicleOn(view, vehicle, bays, keepsRight) {
  const { id, loop, times, x, y, states, laps } = vehicle;
  const style = { color: (loop && view.colourOf(loop)) ?? "" };
  const nose = svg("path", { class: "nose", d: "M5.3 -8.5L19 0L5.3 8.5z" });
  const element = pin({ x: 0, y: 0 }, { class: "vehicle", "data-vehicle": id, style }, nose, vehicleMark());
  const size = view.vehicleSize();
  const turning = [nose, ...(size ? [element.appendChild(toScale(...size))] : [])];
  if (size) element.style.setProperty("--length", Math.max(...size));
  if (size) element.style.setProperty("--breadth", size[1]);
  // On the open floor, x and y cut from stop to stop, and the drawn loop does not.
  const path = laps && view.find("loop", loop)?.querySelector(":scope > polygon");
  const onLap = path && lapOf([...path.points, path.points[0]]);
  const after = (index) => Math.min(index + 1, times.length - 1);
  function placeAt(index, share) {
    const at = (values) => values[index] + share * (values[after(index)] - values[index]);
    return onLap ? onLap(at(laps)) : view.place({ x: at(x), y: at(y) });
  }
  const headingAt = headings(vehicle, placeAt);
  function show(now) {
    const index = indexAt(times, now);
    const share = (now - times[index]) / (times[after(index)] - times[index] || 1);
    movePin(element, placeAt(index, share));
    const heading = headingAt(index, share);
    for (const part of turning) part.setAttribute("transform", `rotate(${heading})`);
    const aside = bays[index] ?? (keepsRight(vehicle, index) ? toTheRight(heading) : { x: 0, y: 0 });
    for (const axis of "xy") element.style.setProperty(`--aside-${axis}`, aside[axis].toFixed(3));
    element.dataset.state = states[index];
  }
  return { element, show };
}

/** The point after so many laps of a closed line. The browser measures only what is on the page already. */
function lapOf(line) {
  const marks = [0];
  for (const leg of legsOf(line)) marks.push(marks.at(-1) + distance(...leg));
  return (laps) => {
    const along = (laps - Math.floor(laps)) * marks.at(-1);
    const leg = Math.min(indexAt(marks, along), line.length - 2);
    return between(line[leg], line[leg + 1], (along - marks[leg]) / (marks[leg + 1] - marks[leg] || 1));
  };
}

function queueOn(view, buffer, place) {
  const element = pin(view.place(buffer), { class: "queue", "data-queue": buffer.id }, queueMark(place));
  const text = element.querySelector("text");
  function show(now) {
    const count = String(buffer.loads[indexAt(buffer.times, now)]);
    if (text.textContent === count) return;
    text.textContent = count;
    element.style.display = count === "0" ? "none" : "";
  }
  return { element, show };
}
