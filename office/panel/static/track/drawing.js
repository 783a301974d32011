// The geometry of a track plan, which every kind of machine and the field share. It is not to
// scale: plants get room, and long blocks give it up. Nothing here touches the page.

import { rowsOf } from "./rows.js";
import { spaceJoints } from "./spacing.js";

const ROW = 54;
const CLOSE_ROW = 33; // room for one signal between two tracks
const SHARED_ROW = 48; // for two
const SIGNAL = 50; // the length of one, with its name
const ABOVE = 48; // room for signals and the names of places
const BELOW = 28;
const SIDE = 24;
const LEAST_SCALE = 0.6; // a drawing that would have to be smaller scrolls instead
const LEAST_LOW_SCALE = 0.7; // and one that would have to be lower runs off the window
const FULL_SIZE = 1500; // in a wider room than this, a drawing grows

export class Drawing {
  /**
   * Lays a plan out for `room` pixels across. `least` is the width that whatever goes with it needs.
   * To come within `headroom`, its tracks close up, and then it shrinks as far as it can be read.
   */
  constructor(plan, room, least = 0, headroom = Infinity) {
    this.plan = plan;
    const rows = closedUp(plan, rowsOf(plan), headroom);
    const top = Math.min(...rows.values());
    this.height = ABOVE + (Math.max(...rows.values()) - top) * ROW + BELOW;
    const widthOf = (xs) => Math.max(...xs.values()) + 2 * SIDE;
    const tight = widthOf(spaceJoints(plan, rows));
    const scrolls = least > room || tight * LEAST_SCALE > room;
    const across = scrolls ? 1 : Math.min(room / tight, Math.max(1, room / FULL_SIZE));
    this.scale = Math.min(across, Math.max(headroom / this.height, LEAST_LOW_SCALE));
    const wanted = Math.max(room, least) / this.scale;
    const gain = (widthOf(spaceJoints(plan, rows, 100)) - tight) / 100;
    const stretch = gain ? Math.floor((wanted - tight) / gain) : 0;
    const xs = spaceJoints(plan, rows, Math.max(stretch, 0));
    this.width = Math.max(widthOf(xs), wanted);

    const left = SIDE + (this.width - widthOf(xs)) / 2;
    this.points = new Map(
      [...xs].map(([joint, x]) => [
        joint,
        { x: left + x, y: ABOVE + (rows.get(joint) - top) * ROW },
      ]),
    );
    this.#runOutEnds();
  }

  /** The point that is a fraction of the way along a piece, from its left. */
  along(piece, fraction) {
    const [from, to] = this.line(piece);
    return { x: from.x + (to.x - from.x) * fraction, y: from.y + (to.y - from.y) * fraction };
  }

  line(piece) {
    return [this.points.get(piece.left), this.points.get(piece.right)];
  }

  /** The widest level piece among these: where a lamp or a name for them goes. */
  widest(pieces) {
    const worth = (piece) => {
      const [from, to] = this.line(piece);
      return (to.x - from.x) / (from.y === to.y ? 1 : 100);
    };
    return pieces.reduce((best, it) => (worth(it) > worth(best) ? it : best), pieces[0]);
  }

  /** The x that is midway between the outermost signals of some plants. */
  centre(plants) {
    const homes = this.plan.signals.filter((it) => plants.includes(it.plant));
    const xs = homes.map((it) => this.points.get(it.at).x);
    return (Math.min(...xs) + Math.max(...xs)) / 2;
  }

  /** An open end runs on to the edge of the drawing if nothing is in its way, as a terminal does. */
  #runOutEnds() {
    const { buffers, ends } = this.plan;
    const isTerminal = (side) => ends.every((it) => it.side !== side || buffers.includes(it.joint));
    for (const { joint, side } of ends) {
      const point = this.points.get(joint);
      const edge = side === "left" ? SIDE : this.width - SIDE;
      const isBeyond = (it) => (it.x - point.x) * (edge - point.x) > 0;
      const crosses = ([from, to]) =>
        (from.y - point.y) * (to.y - point.y) <= 0 && (isBeyond(from) || isBeyond(to));
      const isLevel = this.plan.around(joint).every((it) => this.along(it, 0.5).y === point.y);
      const isPlatform = isTerminal(side) && this.plan.isPlatform(this.plan.around(joint)[0]);
      const reach = isPlatform ? this.width / 4 : buffers.includes(joint) ? 0 : 200;
      if (!isLevel || Math.abs(edge - point.x) > reach) continue;
      if (!this.plan.pieces.some((it) => crosses(this.line(it)))) point.x = edge;
    }
  }
}

/** The rows, brought as near together as the headroom asks and the signals between them allow. */
function closedUp(plan, rows, headroom) {
  const levels = [...new Set(rows.values())].sort((a, b) => a - b);
  const xs = spaceJoints(plan, rows);
  const signals = (row, way) =>
    plan.signals.filter(({ at, facing }) => facing === way && rows.get(at) === row).map(({ at }) => xs.get(at));
  const gaps = levels.slice(1).map((row, n) => {
    const lower = signals(row, "left");
    const meet = signals(levels[n], "right").some((x) => lower.some((other) => Math.abs(x - other - SIGNAL) < 2 * SIGNAL));
    return { depth: row - levels[n], least: meet ? SHARED_ROW : CLOSE_ROW };
  });
  const heights = (pitch) => gaps.map(({ depth, least }) => Math.max(depth * pitch, Math.min(least, depth * ROW)));
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  let pitch = ROW;
  while (pitch > CLOSE_ROW && ABOVE + sum(heights(pitch)) + BELOW > headroom) pitch--;
  if (pitch === ROW) return rows;
  const closed = new Map(levels.map((row, n) => [row, sum(heights(pitch).slice(0, n)) / ROW]));
  return new Map([...rows].map(([joint, row]) => [joint, closed.get(row)]));
}

/** The line breaks before a point that is `apart`. */
export const pathThrough = (points) =>
  points.map(({ x, y, apart }, n) => `${n && !apart ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
