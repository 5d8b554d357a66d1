// Which part of a drawing is in view. It moves the SVG's viewBox, so that lines and text stay sharp.

const SMALLEST_VIEW = 40; // of the drawing's own units
const MARGIN = 30; // pixels

export class Viewport {
  #picture = null;
  #whole = null;
  #view = null;

  constructor(onChange) {
    this.onChange = onChange;
  }

  get isZoomed() {
    return Boolean(this.#view) && this.#view.width < this.#whole.width;
  }

  /** Pixels of the screen for one unit of the drawing. It is 0 until the drawing is on the page. */
  get scale() {
    const { width, height } = this.#picture.getBoundingClientRect();
    return Math.min(width / this.#view.width, height / this.#view.height);
  }

  /** By how much to shrink lines and marks: they grow with the zoom until they can be read, and no further. */
  get shrink() {
    if (!this.#picture) return 1;
    return Math.min(Math.max(this.#view.width / this.#whole.width, 1 / this.scale), 1);
  }

  /** Another drawing of the same floor keeps the view. */
  attach(picture) {
    const { width, height } = picture.viewBox.baseVal;
    const kept = this.isZoomed && this.#whole.width === width;
    this.#picture = picture;
    this.#whole = { width, height };
    if (kept) this.#look(this.#view.x, this.#view.y, this.#view.width);
    else this.fit();
  }

  fit() {
    if (this.#picture) this.#look(0, 0, this.#whole.width);
  }

  /** The spot under the screen's point `around` stays where it is. By default that is the middle. */
  zoom(factor, around) {
    if (!this.#picture) return;
    const { x, y, width, height } = this.#view;
    const spot = around ? this.#toDrawing(around) : { x: x + width / 2, y: y + height / 2 };
    const share = Math.min(Math.max(width / factor, SMALLEST_VIEW), this.#whole.width) / width;
    this.#look(spot.x - (spot.x - x) * share, spot.y - (spot.y - y) * share, width * share);
  }

  /** By pixels of the screen. */
  pan(right, down) {
    if (!this.#picture) return;
    const pixel = 1 / this.#picture.getScreenCTM().a;
    this.#look(this.#view.x - right * pixel, this.#view.y - down * pixel, this.#view.width);
  }

  /** Brings a part into view, and comes closer only if its text would be too small to read. */
  reveal(part) {
    const box = part.getBoundingClientRect();
    const middle = this.#toDrawing({ x: box.x + box.width / 2, y: box.y + box.height / 2 });
    const { a: scale } = this.#picture.getScreenCTM();
    const frame = this.#picture.getBoundingClientRect();
    const room = 0.7 * Math.min(frame.width / box.width, frame.height / box.height);
    const factor = Math.min(scale < 0.55 ? 0.9 / scale : 1, room);
    const width = Math.min(this.#view.width / factor, this.#whole.width);
    this.#look(middle.x - width / 2, middle.y - (width * this.#whole.height) / this.#whole.width / 2, width);
  }

  /** Pans no further than it takes to have this point of the screen in view. */
  follow({ x, y }) {
    const { left, right, top, bottom } = this.#picture.getBoundingClientRect();
    const into = (value, low, high) => Math.min(Math.max(value, low + MARGIN), high - MARGIN) - value;
    this.pan(into(x, left, right), into(y, top, bottom));
  }

  #toDrawing({ x, y }) {
    return new DOMPoint(x, y).matrixTransform(this.#picture.getScreenCTM().inverse());
  }

  #look(left, top, wanted) {
    const width = wanted > 0.999 * this.#whole.width ? this.#whole.width : wanted;
    const height = (width * this.#whole.height) / this.#whole.width;
    const x = Math.min(Math.max(left, 0), this.#whole.width - width);
    const y = Math.min(Math.max(top, 0), Math.max(this.#whole.height - height, 0));
    this.#view = { x, y, width, height };
    this.#picture.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    this.onChange();
  }
}
