// Shows a drawing of the plant, and lays marks over it. Spots are `{x, y}` in the floor's metres.

import { button, fill, h, svg } from "../dom.js";
import { spotsIn } from "../wording.js";
import { listenForGestures } from "./gestures.js";
import { Viewport } from "./viewport.js";

const KEYS = "Plus and minus zoom, the arrow keys pan, and 0 shows all of it.";
const AISLES_IN_A_PATH = 100;
const nothing = () => {};

/** The handlers but `onView` get `{spot, station, loop}`, of which the last two may be missing. */
export function floor({
  onPick = nothing,
  onGrab = nothing,
  onMove,
  onDrop = nothing,
  onView = nothing,
  keys = KEYS,
} = {}) {
  const frame = h("div", {
    class: "floor-frame",
    tabindex: 0,
    role: "group",
    "aria-label": `The floor. ${keys}`,
  });
  const viewport = new Viewport(showView);
  const tool = (text, name, act) => button(text, act, { "aria-label": name, title: name });
  const tools = h(
    "div",
    { class: "floor-tools" },
    tool("+", "Zoom in", () => viewport.zoom(1.6)),
    tool("−", "Zoom out", () => viewport.zoom(1 / 1.6)),
    tool("Fit", "Fit the whole floor", () => viewport.fit()),
  );
  let ground = null;
  let fromMetres = null;
  let matrix = null; // the same as plain numbers, which are many times quicker to read
  const toScreen = () => DOMMatrix.fromMatrix(ground.getScreenCTM()).multiply(fromMetres);
  const find = (kind, id) => frame.querySelector(`[data-${kind}="${CSS.escape(id)}"]`);

  function showView() {
    frame.classList.toggle("zoomed", viewport.isZoomed);
    frame.style.setProperty("--shrink", viewport.shrink);
    onView();
  }

  const handler = (handle) => (target, point) => {
    if (!ground || !handle) return false;
    const part = target?.closest("[data-station], [data-loop], [data-workload]")?.dataset ?? {};
    const { x, y } = toScreen().inverse().transformPoint({ x: point.x, y: point.y });
    return handle({ spot: { x, y }, station: part.station, loop: part.loop ?? part.workload });
  };
  listenForGestures(frame, viewport, {
    onTap: handler(onPick),
    onGrab: handler(onGrab),
    onMove: handler(onMove),
    onDrop: handler(onDrop),
  });

  let awaited = null;

  return {
    element: h("div", { class: "floor" }, frame, tools),
    frame,
    find,

    /** Takes the service's SVG as text, or an element that is built like it. */
    show(drawing) {
      const picture = drawing.nodeType
        ? drawing
        : new DOMParser().parseFromString(drawing, "image/svg+xml").documentElement;
      frame.style.aspectRatio = `${picture.getAttribute("width")} / ${picture.getAttribute("height")}`;
      mergeAisles(picture);
      fill(frame, picture);
      ground = picture.querySelector("[data-floor]");
      fromMetres = new DOMMatrix(ground.dataset.floor.split(" ").map(Number));
      matrix = fromMetres.toJSON();
      keepSizes(ground);
      viewport.attach(picture);
    },

    /** A group over the drawing, until the next is shown. */
    layer: (name) =>
      ground.querySelector(`:scope > .${name}`) ?? ground.appendChild(svg("g", { class: name })),

    /** Where a spot lies in the units of a layer. */
    place: ({ x, y }) => ({ x: matrix.a * x + matrix.e, y: matrix.d * y + matrix.f }),

    /** The part of the floor that is in view. */
    bounds() {
      const [box, toMetres] = [frame.getBoundingClientRect(), toScreen().inverse()];
      const { x: left, y: top } = toMetres.transformPoint({ x: box.left, y: box.top });
      const { x: right, y: bottom } = toMetres.transformPoint({ x: box.right, y: box.bottom });
      return { left, right, bottom, top };
    },

    /** The vehicle's length and width in the units of a layer, if the plant gives both. */
    vehicleSize: () => ground.dataset.vehicleSize?.split(" ").map((metres) => metres * matrix.a),

    metresOf: (pixels) => pixels / toScreen().a,

    follow: ({ x, y }) => viewport.follow(toScreen().transformPoint({ x, y })),

    colourOf: (loop) => find("loop", loop)?.getAttribute("stroke"),

    /** Rings the places that these messages name, until the next drawing is shown. */
    pointAt(messages) {
      const ring = (spot) => pin(this.place(spot), {}, svg("circle", { r: 14 }));
      fill(this.layer("pointed"), messages.flatMap(spotsIn).map(ring));
    },

    /** Marks one station or loop, or none. */
    mark(kind, id, { reveal = false } = {}) {
      for (const old of frame.querySelectorAll(`.marked[data-${kind}]`)) old.classList.remove("marked");
      const part = id && find(kind, id);
      // A large plant's drawing may arrive after the choice. It is revealed when it is marked again.
      const wanted = reveal || id === awaited;
      awaited = wanted && !part ? id : null;
      if (!part) return;
      part.classList.add("marked");
      if (wanted) viewport.reveal(part);
    },
  };
}

/** A mark for a layer, drawn around 0, 0, that keeps its size under the zoom. */
export const pin = (point, attributes, ...content) =>
  movePin(svg("g", attributes, svg("g", { class: "steady" }, content)), point);

export function movePin(element, { x, y }) {
  element.setAttribute("transform", `translate(${x} ${y})`);
  return element;
}

/** Tens of thousands of elements would each be styled again at every step of a zoom. */
function mergeAisles(picture) {
  const aisles = [...picture.querySelectorAll("[data-edge]")];
  const path = (some) => svg("path", { d: some.map((line) => `M${line.getAttribute("points")}`).join("") });
  const batches = Map.groupBy(aisles, (_, row) => Math.floor(row / AISLES_IN_A_PATH));
  aisles[0]?.parentNode.replaceChildren(...[...batches.values()].map(path));
}

/** Ties marks and line widths to `--shrink`, so that close loops come apart under the zoom. */
function keepSizes(ground) {
  const shrunk = (lengths) => lengths.split(/[ ,]+/).map((length) => `calc(${length}px * var(--shrink))`);
  for (const mark of ground.querySelectorAll("[data-pin]")) {
    const [x, y] = mark.dataset.pin.split(" ").map(Number);
    mark.style.transform = `translate(${x}px, ${y}px) scale(var(--shrink)) translate(${-x}px, ${-y}px)`;
  }
  for (const name of ["stroke-width", "stroke-dasharray"]) {
    for (const line of ground.querySelectorAll(`[${name}]:not([data-lane], [data-pin], [data-pin] *)`)) {
      line.style.setProperty(name, shrunk(line.getAttribute(name)).join(" "));
    }
  }
}
