// Draws a draft: its plan, its aisles and its stations.

import { fill, svg } from "../dom.js";
import { roundStep } from "../format.js";
import { pin } from "../parts/floor.js";
import { drawDetails } from "./details.js";
import { piecesOf, placed } from "./draft.js";
import {
  boundsOf,
  byId,
  distance,
  lengthOf,
  linesOfEdges,
  nearestOnLines,
  pathOf,
  pointsOf,
} from "./geometry.js";
import { hasTwoLanes } from "./rules.js";

const WIDTH = 960;
const TILE = 60;
const TILES = new WeakMap(); // what each layer shows
const EMPTY_HALL = pointsOf([
  [0, 0],
  [100, 60],
]);

/** Shows an empty grid with `room` times the draft's extent, and answers its bounds in metres. */
export function frameSheet(view, draft, room) {
  const box = extentOf(draft);
  const [across, up] = [box.right - box.left, box.top - box.bottom];
  const width = room * Math.max(across, 1.3 * up, 1);
  const height = Math.max(room * up, 0.55 * width);
  const [left, top] = [box.left - (width - across) / 2, box.top + (height - up) / 2];
  const scale = WIDTH / width;
  const size = { width: WIDTH, height: Math.round(height * scale) };
  const ground = svg("g", { "data-floor": [scale, 0, 0, -scale, -left * scale, top * scale].join(" ") });
  view.show(svg("svg", { ...size, viewBox: `0 0 ${size.width} ${size.height}` }, ground));
  const bounds = { left, top, right: left + width, bottom: top - height };
  fill(view.layer("plan"), plan(view, draft));
  fill(view.layer("grid"), grid(view, bounds));
  return bounds;
}

function extentOf(draft) {
  const { picture, lines = [] } = draft;
  const corners = picture ? [picture, { x: picture.x + picture.width, y: picture.y + picture.height }] : [];
  const drawn = [...draft.nodes, ...placed(draft), ...corners];
  const walls = lines.flatMap(pointsOf);
  if (draft.stations.some((station) => station.unplaced)) {
    return boundsOf([...drawn, ...walls, ...(picture || walls.length ? [] : EMPTY_HALL)]);
  }
  // A DXF may have a title block far from the hall.
  const { left, right, bottom, top } = boundsOf(drawn);
  const near = 0.3 * Math.max(right - left, top - bottom);
  const isNear = ({ x, y }) => x > left - near && x < right + near && y > bottom - near && y < top + near;
  return boundsOf([...drawn, ...walls.filter(isNear)]);
}

function plan(view, { picture, lines = [] }) {
  const walls = svg("path", { d: pathOf(lines.map(pointsOf), view.place) });
  if (!picture) return walls;
  const { x, y } = view.place({ x: picture.x, y: picture.y + picture.height });
  const far = view.place({ x: picture.x + picture.width, y: picture.y });
  const box = { x, y, width: far.x - x, height: far.y - y };
  return [svg("image", { ...box, href: picture.data, preserveAspectRatio: "none" }), walls];
}

function grid(view, { left, right, bottom, top }) {
  const step = roundStep((right - left) / 16);
  const steps = (low, high) =>
    Array.from({ length: Math.floor(high / step) - Math.ceil(low / step) + 1 }, (_, index) =>
      Number(((Math.ceil(low / step) + index) * step).toPrecision(12)),
    );
  const rules = [
    ...steps(left, right).map((x) => [{ x, y: bottom }, { x, y: top }, x, { x: 3, y: -4 }]),
    ...steps(bottom, top).map((y) => [{ x: left, y }, { x: right, y }, y, { x: 3, y: -3 }]),
  ];
  return [
    svg("path", {
      d: pathOf(
        rules.map((rule) => rule.slice(0, 2)),
        view.place,
      ),
    }),
    rules.map(([start, , metres, beside]) => pin(view.place(start), {}, svg("text", beside, `${metres} m`))),
  ];
}

export function drawDraft(view, draft) {
  const lines = linesOfEdges(draft);
  const where = (test) => lines.filter((_, row) => test(draft.edges[row]));
  const [, ...apart] = piecesOf(draft);
  const stations = placed(draft);
  const joints = stations
    .map((station) => [station, byId(draft.nodes).get(station.node) ?? nearestOnLines(lines, station)])
    .filter(([station, joint]) => joint && distance(station, joint));
  const kinds = {
    aisles: lines,
    limited: where((edge) => edge.speed),
    apart: apart.flat().map((row) => lines[row]),
    "two-lanes": where(hasTwoLanes),
    "no-stands": where((edge) => edge.transfers === false),
    joints,
  };
  for (const [name, some] of Object.entries(kinds)) drawTiles(view, view.layer(name), some);
  view.frame.style.setProperty("--pitch", `${pitchOf(view, draft)}px`);
  drawDetails(view, draft);
  const station = (at) =>
    pin(view.place(at), { "data-station": at.id }, svg("circle", { r: 5.5 }), svg("text", { y: -10 }, at.id));
  fill(view.layer("stations"), stations.map(station));
}

/** A path for each square of the sheet, so that the browser paints only those that change or are in view. */
function drawTiles(view, layer, lines) {
  const tileOf = ([start]) => {
    const { x, y } = view.place(start);
    return Math.floor(x / TILE) * WIDTH + Math.floor(y / TILE);
  };
  const before = TILES.get(layer);
  const tiles = new Map();
  for (const [key, some] of Map.groupBy(lines, tileOf)) {
    const old = before?.get(key);
    const isKept =
      old?.lines.length === some.length && some.every((line, row) => isSame(line, old.lines[row]));
    tiles.set(key, isKept ? old : { lines: some, path: svg("path", { d: pathOf(some, view.place) }) });
    if (!isKept) layer.append(tiles.get(key).path);
  }
  before?.forEach((old, key) => tiles.get(key) === old || old.path.remove());
  TILES.set(layer, tiles);
}

const isSame = (line, other) =>
  line.length === other.length &&
  line.every(({ x, y }, index) => x === other[index].x && y === other[index].y);

/** How far apart the aisles would be on the sheet as an even grid. Lines get thinner where that is little. */
function pitchOf(view, draft) {
  const { left, right, bottom, top } = boundsOf(draft.nodes);
  const side = distance(view.place({ x: left, y: bottom }), view.place({ x: right, y: top }));
  const metres = linesOfEdges(draft).reduce((sum, line) => sum + lengthOf(line), 0);
  return metres ? (side * Math.hypot(right - left, top - bottom)) / metres : WIDTH;
}

/** The cursor, and a `band` of two points that shows what the next click would join or measure. */
export function drawCursor(view, cursor, band) {
  const cross = svg("path", { d: "M-11 0h7M4 0h7M0 -11v7M0 4v7" });
  fill(
    view.layer("cursor"),
    band && [
      svg("path", { class: "band", d: pathOf([band], view.place) }),
      pin(view.place(band[0]), {}, svg("circle", { r: 4 })),
    ],
    pin(view.place(cursor), {}, cross),
  );
}
