// Puts names on a drawing where nothing else is. One that has no room is left off.

import { svg } from "../elements.js";
import { shortened, textWidth } from "../lettering.js";

const CELL = 100; // what is taken is filed by x, so that a long railway is no slower per name

export class Labels {
  #taken = new Map();

  constructor(drawing) {
    this.drawing = drawing;
    this.element = svg("g", { class: "labels", "aria-hidden": "true" });
    for (const piece of drawing.plan.pieces) {
      const [from, to] = drawing.line(piece);
      if (from.y === to.y) this.reserve(drawing.along(piece, 0.5), to.x - from.x, 8);
      const steps = Math.ceil(Math.abs(to.y - from.y) / 4);
      for (let n = 0; n < steps; n++) this.reserve(drawing.along(piece, n / steps), 7, 7);
    }
  }

  reserve({ x, y }, width, height) {
    for (const cell of this.#cells(x, width)) cell.push({ x, y, width, height });
  }

  /** `spots(width)` gives the middles to try, best first. */
  add(name, kind, size, spots) {
    const text = shortened(name);
    const width = textWidth(text, size);
    const spot = spots(width).find((it) => this.#isFree(it, width + 4, size + 2));
    if (!spot) return;
    this.reserve(spot, width, size + 2);
    const place = {
      x: spot.x,
      y: spot.y + size * 0.36,
      "font-size": size,
      "text-anchor": "middle",
    };
    this.element.append(svg("text", { class: kind, ...place }, text));
  }

  #isFree({ x, y }, width, height) {
    const { drawing } = this;
    if (x < width / 2 || x > drawing.width - width / 2 || y > drawing.height - height / 2)
      return false;
    const hits = (it) =>
      Math.abs(it.x - x) < (it.width + width) / 2 && Math.abs(it.y - y) < (it.height + height) / 2;
    return !this.#cells(x, width).some((cell) => cell.some(hits));
  }

  #cells(x, width) {
    const cells = [];
    for (let n = Math.floor((x - width / 2) / CELL); n * CELL <= x + width / 2; n++) {
      if (!this.#taken.has(n)) this.#taken.set(n, []);
      cells.push(this.#taken.get(n));
    }
    return cells;
  }
}
