// The browser keeps the last files, so that they can be read again with other units or another vehicle.

import { withFieldNames } from "../parts/reading-fields.js";
import { post } from "./client.js";

let last = null;

export async function importFiles(files, options, signal) {
  const form = new FormData();
  for (const file of files) form.append("files", file);
  for (const [name, value] of Object.entries(options)) form.append(name, value);
  const { id } = await post("v1/instances/import", form, signal).catch((error) => {
    for (const problem of error.problems ?? []) problem.detail = withFieldNames(problem.detail);
    throw error;
  });
  last = { id, files, options };
  return id;
}

export const uploadOf = (instanceId) => (last?.id === instanceId ? last : null);

/** Copies, since a browser refuses to read a file again once it has changed on disk. */
export const snapshots = (files) =>
  Promise.all([...files].map(async (file) => new File([await file.arrayBuffer()], file.name)));
