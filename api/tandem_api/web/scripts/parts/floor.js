// Shows the service's drawing of a plant. The page draws no floor of its own.

import { button, fill, h } from "../dom.js";
import { listenForGestures } from "./gestures.js";
import { Viewport } from "./viewport.js";

/** `onPick` and `onDrop` get `{station, loop}`, either of which may be missing. */
export function floor({ onPick = () => {}, onGrab = () => false, onDrop = () => {} } = {}) {
  const frame = h("div", {
    class: "floor-frame",
    tabindex: 0,
    role: "group",
    "aria-label": "The floor. Plus and minus zoom, the arrow keys pan, and 0 shows all of it.",
  });
  const viewport = new Viewport(() => frame.classList.toggle("zoomed", viewport.isZoomed));
  const tool = (text, name, act) => button(text, act, { "aria-label": name, title: name });
  const tools = h(
    "div",
    { class: "floor-tools" },
    tool("+", "Zoom in", () => viewport.zoom(1.6)),
    tool("−", "Zoom out", () => viewport.zoom(1 / 1.6)),
    tool("Fit", "Fit the whole floor", () => viewport.fit()),
  );
  listenForGestures(frame, viewport, {
    onTap: (target) => onPick(partAt(target)),
    onGrab: (target) => onGrab(partAt(target)),
    onDrop: (target) => onDrop(partAt(target)),
  });
  const find = (kind, id) => frame.querySelector(`[data-${kind}="${CSS.escape(id)}"]`);

  return {
    element: h("div", { class: "floor" }, frame, tools),

    show(drawing) {
      const picture = new DOMParser().parseFromString(drawing, "image/svg+xml").documentElement;
      frame.style.aspectRatio = `${picture.getAttribute("width")} / ${picture.getAttribute("height")}`;
      fill(frame, picture);
      viewport.attach(picture);
    },

    colourOf: (loop) => find("loop", loop)?.getAttribute("stroke"),

    /** Marks one station or loop, or none. */
    mark(kind, id, { reveal = false } = {}) {
      for (const old of frame.querySelectorAll(`.marked[data-${kind}]`)) old.classList.remove("marked");
      const part = id && find(kind, id);
      if (!part) return;
      part.classList.add("marked");
      if (reveal) viewport.reveal(part);
    },
  };
}

function partAt(target) {
  const part = target?.closest("[data-station], [data-loop], [data-workload]")?.dataset ?? {};
  return { station: part.station, loop: part.loop ?? part.workload };
}
