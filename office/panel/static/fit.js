// Draws the track to fit the window, and draws it again when the window changes.

import { scrollTogether } from "./strip.js";
import { Drawing } from "./track/drawing.js";
import { rowsOf } from "./track/rows.js";
import { watcher } from "./watch.js";

const PHONE = 700; // in a narrower window the machine cannot be seen whole, so only its first levers are fitted
const FIRST_LEVERS = 180; // a row of them, clear of the links at the foot of the window
const NOTES = 62; // kept free under the levers
const EDGE = 8;
const DEEP_ROWS = 6;
const FIELD_MARGINS = 160; // the masthead, the field's head and its trains' names

export function keepDrawn(panel, territory, machine, field) {
  const { plan } = territory;
  const { pane } = machine;
  const cabinet = pane.parentElement;
  const rows = [...rowsOf(plan).values()];
  const frames = cabinet.querySelectorAll(".lever-frame");
  const isDeep = Math.max(...rows) - Math.min(...rows) >= DEEP_ROWS;
  cabinet.classList.toggle("deep", isDeep && frames.length === 1);

  const windowHeight = () => document.documentElement.clientHeight;
  const isBeside = () => pane.clientWidth < field.pane.clientWidth - 1;

  /** The height that is left for the diagram, with the page at its top. */
  function headroom() {
    const box = (element) => element.getBoundingClientRect();
    const diagram = box(pane.querySelector(".diagram"));
    const left = windowHeight() - (diagram.top + scrollY);
    if (innerWidth < PHONE) return left - FIRST_LEVERS;
    const board = box(pane.querySelector(".board"));
    const banks = !isBeside() && frames[0]?.querySelector(".banks");
    const levers = banks ? box(banks).bottom - box(pane).bottom + board.height : board.height;
    return left - levers - (levers ? NOTES : EDGE);
  }

  let watching = null;
  function draw(height) {
    watching?.stop();
    watching = watcher(panel);
    const drawing = new Drawing(plan, pane.clientWidth, machine.leastWidth, height);
    const view = { panel, territory, drawing, watch: watching.watch };
    machine.draw(view);
    const own = isBeside() && new Drawing(plan, field.pane.clientWidth, 0, windowHeight() - FIELD_MARGINS);
    field.draw(own ? { ...view, drawing: own } : view);
    return drawing;
  }

  let drawnFor = "";
  function fit() {
    const size = `${pane.clientWidth} ${windowHeight()}`;
    if (size === drawnFor) return;
    drawnFor = size;
    const along = pane.scrollLeft / pane.scrollWidth;
    const before = headroom();
    const { height, scale } = draw(before);
    // The strip of a long railway takes some of the room, once it is there.
    if (headroom() < Math.min(before, height * scale) - 1) draw(headroom());
    pane.scrollLeft = along * pane.scrollWidth;
  }

  scrollTogether([pane, field.pane]);
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(pane);
  addEventListener("resize", () => requestAnimationFrame(fit));
  fit();
  showFirstPlant(pane);
}

/** A phone would otherwise open on the plain track that leads to it. */
function showFirstPlant(pane) {
  const plant = pane.querySelector(".plant");
  if (!plant) return;
  const hidden = plant.offsetLeft + plant.offsetWidth + EDGE - pane.clientWidth;
  pane.scrollLeft = Math.min(hidden, plant.offsetLeft);
}
