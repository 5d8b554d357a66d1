// The aisle editor's state, and what a click does with each tool. Mouse, touch and keys all end in `click`.

import { addAisle, fitPlan, moveNode, placed, placeStation, removeEdges } from "./draft.js";
import { boundsOf, distance, linesOfEdges, nearest, nearestOnLines, SAME_SPOT } from "./geometry.js";
import { nextDirection, stretchAt, toggleLanes, toggleSpeed, toggleStands, withTwins } from "./rules.js";
import { snapped } from "./snapping.js";

const UNSCALED_WIDTH = 100;

export class Editor {
  tool = "aisle";
  snaps = true;
  /** Whether a click on an aisle means all of it from fork to fork, or one section. */
  toForks = false;
  /** Answers the limit that a click sets: a `speed`, which may be missing, or else null to set nothing. */
  askLimit = () => null;
  /** The point that was clicked before: an aisle's last corner, a thing that is being moved, a measure's start. */
  anchor = null;
  /** The two ends of the known distance. */
  measure = null;
  onChange = () => {};
  #past = [];
  #future = [];

  constructor(draft) {
    this.draft = draft;
    /** Whether the files gave no position of anything, so that all that is drawn rests on the plan's scale. */
    this.restsOnPlan = !placed(draft).length && !draft.nodes.length && !draft.lines;
    this.station = (this.unplaced[0] ?? draft.stations[0]).id;
    if (this.unplaced.length) this.tool = "station";
  }

  get unplaced() {
    return this.draft.stations.filter((station) => station.unplaced);
  }

  /** Whether the tool in use changes the aisle that is clicked. */
  get picksAisles() {
    return this.tool in this.#onAisles;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  use(tool) {
    [this.tool, this.anchor, this.measure] = [tool, null, null];
    this.onChange();
  }

  commit(draft) {
    if (draft !== this.draft) {
      this.#past.push(this.draft);
      [this.draft, this.#future] = [draft, []];
    }
    this.onChange();
  }

  undo = () => this.#step(this.#past, this.#future);

  redo = () => this.#step(this.#future, this.#past);

  #step(from, to) {
    if (!from.length) return;
    to.push(this.draft);
    this.draft = from.pop();
    this.station = this.unplaced[0]?.id ?? this.station;
    this.use(this.tool);
  }

  /** Where a click on `spot` would land. `reach` is how near, in metres, counts as on a thing. */
  landing(spot, reach) {
    if (!this.snaps || !["aisle", "station", "move"].includes(this.anchor?.held ? "move" : this.tool))
      return spot;
    // What is being moved must not catch itself.
    const { held, id, rest } = this.anchor ?? {};
    if (held === "node") return snapped(rest, spot, reach);
    const stations = this.draft.stations.filter((station) => held !== "station" || station.id !== id);
    return snapped({ ...this.draft, stations }, spot, reach, held ? null : this.anchor);
  }

  /** Takes hold of the station or node at `spot`, and says whether there is one. */
  grab(spot, reach) {
    const station = nearest(placed(this.draft), spot, reach);
    const node = nearest(this.draft.nodes, spot, reach);
    const takesStation = station && (!node || distance(station, spot) <= distance(node, spot) + SAME_SPOT);
    if (!station && !node) return false;
    const rest = () => removeEdges(this.draft, ({ from, to }) => from === node.id || to === node.id);
    this.anchor = takesStation ? { ...station, held: "station" } : { ...node, held: "node", rest: rest() };
    this.onChange();
    return true;
  }

  click(spot, reach) {
    const { draft, anchor } = this;
    const point = this.landing(spot, reach);
    this.anchor = null;
    if (anchor?.held)
      this.commit((anchor.held === "node" ? moveNode : placeStation)(draft, anchor.id, point));
    else if (this.picksAisles) this.#changeAisle(nearestOnLines(linesOfEdges(draft), spot, reach));
    else this.#tools[this.tool]({ draft, anchor, spot, point, reach });
    this.onChange();
  }

  #changeAisle(hit) {
    if (hit)
      this.commit(this.#onAisles[this.tool](this.draft, stretchAt(this.draft, hit.line, this.toForks)));
  }

  #onAisles = {
    speed: (draft, stretch) => {
      const limit = this.askLimit();
      return limit ? toggleSpeed(draft, stretch, limit.speed) : draft;
    },
    oneWay: nextDirection,
    lanes: toggleLanes,
    stands: toggleStands,
    erase: (draft, stretch) => {
      const gone = withTwins(draft, stretch);
      return removeEdges(draft, (_, row) => gone.has(row));
    },
  };

  #tools = {
    aisle: ({ draft, anchor, point, reach }) => {
      if (anchor && distance(anchor, point) < Math.max(reach / 2, SAME_SPOT)) return;
      this.anchor = point;
      if (anchor) this.commit(addAisle(draft, anchor, point));
    },
    station: ({ draft, point }) => {
      this.commit(placeStation(draft, this.station, point));
      this.station = this.unplaced[0]?.id ?? this.station;
      if (!this.unplaced.length && placed(draft).length < draft.stations.length) this.tool = "aisle";
    },
    move: ({ spot, reach }) => this.grab(spot, reach),
    scale: ({ anchor, spot }) => {
      this.measure = anchor && distance(anchor, spot) > SAME_SPOT ? [anchor, spot] : null;
      if (!this.measure) this.anchor = spot;
    },
    align: ({ draft, anchor, spot, reach }) => {
      const target = nearest([...placed(draft), ...draft.nodes], spot, reach) ?? spot;
      if (anchor) this.commit(fitPlan(draft, { origin: anchor, target }));
      else this.anchor = spot;
    },
  };

  /** Says that the measured distance is so many `metres`. With `all`, what is drawn is stretched too. */
  setScale(metres, all) {
    const factor = metres / distance(...this.measure);
    const { picture } = this.draft;
    // While nothing is to stay in line with the picture, its corner may as well remain the origin.
    const origin = all && picture ? picture : this.measure[0];
    this.commit({ ...fitPlan(this.draft, { origin, factor, all }), needsScale: false });
    this.use(this.unplaced.length ? "station" : all ? "aisle" : "align");
  }

  /** Lays a picture under what is drawn, at a guess, and asks for its scale. */
  setPicture({ data, shape }) {
    const drawn = [...placed(this.draft), ...this.draft.nodes];
    const { left, right, bottom, top } = boundsOf(drawn);
    const width =
      (drawn.length > 1 && 1.2 * Math.max(right - left, (top - bottom) / shape)) || UNSCALED_WIDTH;
    const height = width * shape;
    const corner = drawn.length
      ? { x: (left + right - width) / 2, y: (bottom + top - height) / 2 }
      : { x: 0, y: 0 };
    this.commit({ ...this.draft, picture: { data, ...corner, width, height }, needsScale: true });
    this.use("scale");
  }
}
