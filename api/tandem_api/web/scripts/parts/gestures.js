// Mouse, touch and keys on the floor.

const CLICK_SLACK = 5;
const ARROWS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

const pointOf = (event) => ({ x: event.clientX, y: event.clientY });
const gap = (p, q) => Math.hypot(p.x - q.x, p.y - q.y);

/**
 * Each handler gets the element under the pointer and the point on the screen. When `onGrab` answers true,
 * the drag carries something instead of the view, and ends in `onDrop`. `onMove` follows the pointer.
 */
export function listenForGestures(frame, viewport, { onTap, onGrab, onMove, onDrop }) {
  const pointers = new Map();
  let press = null;

  frame.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    pointers.set(event.pointerId, pointOf(event));
    frame.setPointerCapture(event.pointerId);
    press = pointers.size === 1 ? { ...pointOf(event), target: event.target, mode: "tap" } : { mode: "pan" };
  });

  frame.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), pointOf(event)];
    onMove(event.target, now);
    if (!before) return;
    if (press.mode === "tap") {
      if (gap(press, now) < CLICK_SLACK) return;
      frame.dataset.dragging = press.mode = onGrab(press.target, press) ? "carry" : "pan";
    }
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) viewport.zoom(Math.max(gap(now, other), 1) / Math.max(gap(before, other), 1), other);
    else if (press.mode === "pan") viewport.pan(now.x - before.x, now.y - before.y);
    pointers.set(event.pointerId, now);
  });

  for (const type of ["pointerup", "pointercancel"]) {
    frame.addEventListener(type, (event) => {
      if (!pointers.delete(event.pointerId)) return;
      delete frame.dataset.dragging;
      if (type === "pointercancel") return;
      if (press.mode === "tap") onTap(press.target, press);
      if (press.mode === "carry")
        onDrop(document.elementFromPoint(event.clientX, event.clientY), pointOf(event));
    });
  }

  frame.addEventListener("wheel", onWheel, { passive: false });
  function onWheel(event) {
    // Someone who is scrolling the page should not get caught by the floor.
    if (!viewport.isZoomed && !event.ctrlKey && (event.deltaY > 0 || scrollY > 0)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    viewport.zoom(Math.exp(-Math.min(Math.max(pixels, -200), 200) / 400), pointOf(event));
  }

  frame.addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS && viewport.isZoomed) viewport.pan(...ARROWS[event.key]);
    else if (event.key === "+" || event.key === "=") viewport.zoom(1.4);
    else if (event.key === "-") viewport.zoom(1 / 1.4);
    else if (event.key === "0") viewport.fit();
    else return;
    event.preventDefault();
  });
}
