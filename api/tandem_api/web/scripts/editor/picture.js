// A picture of the floor plan. The limits are the service's, checked here before anything is drawn on it.

import { fixed } from "../format.js";

export const MOST_MEGABYTES = 4;
export const MOST_MEGAPIXELS = 50;
const TYPES = { 0x89504e: "image/png", 0xffd8ff: "image/jpeg" };

export const isPicture = (file) => /\.(png|jpe?g)$/i.test(file.name);

export const isDrawing = (file) => /\.dxf$/i.test(file.name);

/** Its `data` as an instance holds it, and its height over its width as `shape`. */
export async function readPicture(file) {
  const refuse = (why) => new Error(`${file.name} ${why}`);
  if (file.size > MOST_MEGABYTES * 2 ** 20) {
    const size = fixed(Math.ceil((10 * file.size) / 2 ** 20) / 10, 1);
    throw refuse(
      `has ${size} MB. The limit for a picture is ${MOST_MEGABYTES} MB: save it smaller, or as JPEG.`,
    );
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const type = TYPES[(bytes[0] << 16) | (bytes[1] << 8) | bytes[2]];
  const image = new Image();
  await new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => (image.src = reader.result);
    image.onload = image.onerror = resolve;
    if (type) reader.readAsDataURL(new Blob([bytes], { type }));
    else resolve();
  });
  const { naturalWidth: width, naturalHeight: height } = image;
  if (!width) throw refuse("is not a PNG or JPEG picture.");
  if (width * height > MOST_MEGAPIXELS * 1e6) {
    throw refuse(
      `has ${width} × ${height} pixels. The limit is ${MOST_MEGAPIXELS} million: save it smaller.`,
    );
  }
  return { data: image.src, shape: height / width };
}
