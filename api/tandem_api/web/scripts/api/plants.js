// Stores plants. The browser keeps the last files, so that they can be read again in another way.

import { get, post, remove } from "./client.js";

let uploads = new Map();

function read(files, options, signal) {
  const form = new FormData();
  for (const file of files) form.append("files", file);
  for (const [name, value] of Object.entries({ read_aisles: true, ...options })) {
    for (const each of [value].flat()) form.append(name, each);
  }
  return post("v1/instances/import", form, signal);
}

/** An upload has `files`, and `options` with what was `typed` for them. It may have a `picture` or a `drawn` floor. */
export async function importPlant(upload, signal) {
  const reading = await read(upload.files, upload.options, signal);
  const plant = upload.drawn ? await changePlant(reading.id, upload.drawn, signal) : reading;
  uploads = new Map([[plant.id, { ...upload, reading, pending: null }]]);
  return plant;
}

/** Also has the `reading` that the service answered with. */
export const uploadOf = (plantId) => uploads.get(plantId) ?? null;

const changePlant = (id, changes, signal) => post(`v1/instances/${id}/changes`, changes, signal);

/** Stores the plant with the stations, aisles and backdrop that were `drawn`. */
export async function saveFloor(id, drawn, signal) {
  const plant = await changePlant(id, drawn, signal);
  if (uploads.has(id)) uploads.set(plant.id, { ...uploads.get(id), picture: null, drawn });
  return plant;
}

/** The plant with aisles that the service draws through these stations. */
export const withDrawnAisles = async (id, stations, signal) =>
  takeOut(await changePlant(id, { stations, aisles: null, draw_aisles: true }, signal), signal);

/** All lines of a DXF file. The service reads a drawing only beside a plant, so it gets one without flows. */
export async function linesOf(dxf, stations, signal) {
  const plant = new File([JSON.stringify({ stations, flows: [] })], "plant.json");
  const { backdrop } = await takeOut(await read([plant, dxf], { layer: "none" }, signal), signal);
  if (!backdrop?.lines) throw new Error(`${dxf.name} has no lines.`);
  return backdrop.lines;
}

async function takeOut({ id }, signal) {
  const { instance } = await get(`v1/instances/${id}`, signal);
  await remove(`v1/instances/${id}`);
  return instance;
}

/** The stations that the files gave no position. */
export const unplacedOf = (plant) =>
  plant.warnings.find(({ code }) => code === "unplaced_stations")?.stations ?? [];

/** Where a plant that was just read opens, below its address: its stations need their places first. */
export const firstScreenOf = (plant) =>
  unplacedOf(plant).length || uploadOf(plant.id)?.picture ? "/aisles" : "";

/** Copies, since a browser refuses to read a file again once it has changed on disk. */
export const snapshots = (files) =>
  Promise.all([...files].map(async (file) => new File([await file.arrayBuffer()], file.name)));
