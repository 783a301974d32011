// A track plan, indexed for walking. An oval is cut at its join, and so has two ends.

export const OPPOSITE = { left: "right", right: "left" };

export class Plan {
  constructor({ pieces, switches, signals, crossings, buffers, joins = {}, compression = 1 }) {
    Object.assign(this, { pieces, switches, signals, crossings, buffers, joins, compression });
    this.joints = new Map(); // each with the pieces on its left and on its right
    for (const piece of pieces) {
      for (const [end, side] of Object.entries(OPPOSITE)) {
        if (!this.joints.has(piece[end])) this.joints.set(piece[end], { left: [], right: [] });
        this.joints.get(piece[end])[side].push(piece);
      }
    }
    this.sections = Map.groupBy(
      pieces.filter((it) => it.section !== null),
      (it) => it.section,
    );
    this.signalsAt = Map.groupBy(signals, (it) => it.at);
    this.crossingAt = new Map(crossings.flatMap((it) => it.at.map((joint) => [joint, it])));
  }

  onward(joint, way) {
    return this.joints.get(joint)?.[way] ?? [];
  }

  around(joint) {
    return [...this.onward(joint, "left"), ...this.onward(joint, "right")];
  }

  /** The piece from one joint to the next, going this way. */
  between(one, other, way) {
    const to = this.endFacing(other, OPPOSITE[way]);
    return this.onward(this.endFacing(one, way), way).find((it) => it[way] === to);
  }

  /** A train's record calls both ends of a join by the left one. This is the one that leads this way. */
  endFacing(joint, way) {
    return way === "left" && Object.hasOwn(this.joins, joint) ? this.joins[joint] : joint;
  }

  endName(joint) {
    const pair = Object.entries(this.joins).find((it) => it.includes(joint));
    return pair ? `${joint} (joins ${pair.find((it) => it !== joint)})` : joint;
  }

  /** How long a piece would be on a full-size railway. A model is shorter than its scale has it. */
  fullFeet(piece) {
    return piece.feet / this.compression;
  }

  /** A piece with a track circuit, from a buffer to a signal. */
  isPlatform({ left, right, section }) {
    const runs = (from, to) => this.buffers.includes(from) && this.signalsAt.has(to);
    return section !== null && (runs(left, right) || runs(right, left));
  }

  /** The joints where the track ends, each with the side that it is on. */
  get ends() {
    const last = [...this.joints].filter(([, it]) => !it.left.length || !it.right.length);
    return last.map(([joint, it]) => ({ joint, side: it.left.length ? "right" : "left" }));
  }

  /** The way that a switch's legs run from its points, and the piece of each. */
  legs({ at, reverse }) {
    const way = this.onward(at, "right").length > 1 ? "right" : "left";
    const pieces = this.onward(at, way);
    const isReverse = (it) => it[way] === reverse;
    return { way, normal: pieces.find((it) => !isReverse(it)), reverse: pieces.find(isReverse) };
  }

  /** The joints that a train can reach without turning back, nearest first. */
  reach(joint, way, usable = () => true) {
    const reached = new Set([joint]);
    for (const each of reached) {
      for (const piece of this.onward(each, way).filter(usable)) reached.add(piece[way]);
    }
    return [...reached].slice(1);
  }

  /** The track around some plants, as far as the home signals of some others. */
  part(plants, others) {
    const homes = (names) => this.signals.filter((it) => names.has(it.plant)).map((it) => it.at);
    const own = new Set(homes(plants));
    const limits = new Set(homes(others).filter((joint) => !own.has(joint)));
    const reached = new Set(own);
    const kept = new Set();
    for (const joint of reached) {
      if (limits.has(joint)) continue;
      for (const other of this.crossingAt.get(joint)?.at ?? []) reached.add(other);
      for (const piece of this.around(joint)) {
        kept.add(piece);
        reached.add(piece.left).add(piece.right);
      }
    }
    const within = (joint) => reached.has(joint) && !limits.has(joint);
    return new Plan({
      pieces: this.pieces.filter((it) => kept.has(it)),
      switches: this.switches.filter((it) => within(it.at)),
      signals: this.signals.filter((it) => within(it.at)),
      crossings: this.crossings.filter((it) => it.at.every(within)),
      buffers: this.buffers.filter(within),
      joins: this.joins,
      compression: this.compression,
    });
  }
}
