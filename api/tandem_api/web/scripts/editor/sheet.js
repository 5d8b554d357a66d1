// Draws a draft. Each kind of line is one path, so that tens of thousands of aisles stay quick.

import { fill, svg } from "../dom.js";
import { roundStep } from "../format.js";
import { pin } from "../parts/floor.js";
import { piecesOf, placed } from "./draft.js";
import { boundsOf, distance, linesOfEdges, nearestOnLines, pathOf, pointsOf } from "./geometry.js";

const WIDTH = 960;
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
  const path = (name, some) => svg("path", { class: name, d: pathOf(some, view.place) });
  const [, ...apart] = piecesOf(draft);
  const nodes = new Map(draft.nodes.map((node) => [node.id, node]));
  const stations = placed(draft);
  const joints = stations
    .map((station) => [station, nodes.get(station.node) ?? nearestOnLines(lines, station)])
    .filter(([station, joint]) => joint && distance(station, joint));
  const station = (at) =>
    pin(view.place(at), { "data-station": at.id }, svg("circle", { r: 5.5 }), svg("text", { y: -10 }, at.id));
  fill(
    view.layer("draft"),
    path("aisles", lines),
    path(
      "aisles apart",
      apart.flat().map((index) => lines[index]),
    ),
    path(
      "no-stands",
      lines.filter((_, index) => draft.edges[index].transfers === false),
    ),
    path("joints", joints),
    path(
      "nodes",
      draft.nodes.map((node) => [node, node]),
    ),
    stations.map(station),
  );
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
