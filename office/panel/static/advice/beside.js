// Puts each plant's notes beside its levers, or under them where the board has no room.

import { fill, html } from "../elements.js";
import { spread } from "../spread.js";
import { advice, withoutRepeats } from "./hints.js";
import { noteOf } from "./note.js";

const WIDEST = 330;
const NARROWEST = 190;
const GAP = 8;
const NARROW_PANE = 700; // in which the space beside a plant is out of sight

export class BoardNotes {
  element = html("div", { class: "board-notes", role: "log", "aria-label": "Notes on the levers" });
  #view;
  #board;
  #shown = null;

  constructor(view, board) {
    this.#view = view;
    this.#board = board;
    view.watch(() => this.#show());
  }

  /** Call this when the plants have been moved. */
  arrange() {
    this.#shown = null;
    this.#show();
  }

  #show() {
    const { panel } = this.#view;
    const { element: board, plants } = this.#board;
    const own = advice(panel.state).filter((row) => plants.some(({ name }) => name === row.plant));
    const byPlant = Map.groupBy(withoutRepeats(own), (row) => row.plant);
    const key = JSON.stringify(plants.map(({ name }) => byPlant.get(name)));
    if (key === this.#shown || !board.isConnected) return;
    this.#shown = key;
    const origin = board.getBoundingClientRect();
    const room = board.closest(".pane").clientWidth;
    const places = plants
      .map(({ name, element }) => {
        const { left, right } = element.getBoundingClientRect();
        return { rows: byPlant.get(name), left: left - origin.left, right: right - origin.left };
      })
      .sort((a, b) => a.left - b.left);
    const stack = (rows, style) => html("div", { style }, rows.map((row) => noteOf(panel, row)));
    const [beside, under] = [[], []];
    let edge = 0; // all to the left of this is taken
    for (const [n, { rows, left, right }] of places.entries()) {
      const [before, after] = [left - edge, (places[n + 1]?.left ?? origin.width) - right];
      const width = Math.min(WIDEST, Math.max(before, after) - 2 * GAP);
      edge = right;
      if (!rows) continue;
      if (width < NARROWEST || room < NARROW_PANE) {
        under.push({ rows, x: (left + right) / 2, width: Math.min(WIDEST, room - 2 * GAP) });
        continue;
      }
      const x = after >= before ? right + GAP : left - GAP - width;
      edge = Math.max(right, x + width);
      const place = { left: `${x}px`, width: `${width}px`, top: `${GAP - origin.height}px` };
      beside.push(stack(rows, { ...place, position: "absolute", "max-height": `${origin.height - 2 * GAP}px` }));
    }
    const lefts = spread(under, GAP, origin.width - GAP, GAP);
    const margin = (n) => lefts[n] - (n ? lefts[n - 1] + under[n - 1].width : 0);
    const below = under.map(({ rows, width }, n) => stack(rows, { width: `${width}px`, "margin-left": `${margin(n)}px` }));
    fill(this.element, beside, below);
  }
}

/** A plain list of the notes that `choose` picks from all of them. */
export function noteList({ panel, watch }, label, choose) {
  const element = html("div", { class: "note-list", role: "log", "aria-label": label });
  let shown;
  watch((state) => {
    const rows = choose(advice(state));
    const key = JSON.stringify([rows, panel.live]);
    if (key !== shown) fill(element, rows.map((row) => noteOf(panel, row)));
    shown = key;
  });
  return element;
}
