// Which row each joint is drawn on. The plan's own rows stand. A track that has none goes on the
// nearest row that is free, so a plan that was written with no thought of a drawing still gets one.

import { spaceJoints } from "./spacing.js";

const CROSSOVER_FEET = 400; // a longer link is a track in its own right

export function rowsOf(plan) {
  const rows = new Map([...plan.joints.keys()].map((joint) => [joint, 0]));
  const xs = spaceJoints(plan, rows);
  const given = new Set();
  for (const piece of plan.pieces.filter((it) => it.row !== null)) {
    for (const joint of [piece.left, piece.right]) {
      rows.set(joint, piece.row);
      given.add(joint);
    }
  }
  const tracks = tracksOf(plan);
  const isGiven = (track) => track.some((joint) => given.has(joint));
  const taken = [];
  const take = (track) => {
    for (const [n, joint] of track.entries()) {
      taken.push({ row: rows.get(joint), from: xs.get(joint), to: xs.get(track[n + 1] ?? joint) });
    }
  };
  tracks.filter(isGiven).forEach(take);
  const placed = new Set(tracks.filter(isGiven).flat());
  for (const track of tracks.filter((it) => !isGiven(it))) {
    const crossed = (joint) => plan.crossingAt.get(joint)?.at.find((it) => placed.has(it));
    const crossing = track.findIndex((joint) => crossed(joint) !== undefined);
    const ends = crossoverRows(plan, track, (joint) => (placed.has(joint) ? rows.get(joint) : undefined));
    if (crossing >= 0) {
      const row = rows.get(crossed(track[crossing]));
      track.forEach((joint, n) => rows.set(joint, row + Math.sign(n - crossing)));
    } else if (ends) {
      const [from, to] = ends;
      track.forEach((joint, n) => rows.set(joint, from + ((to - from) * (n + 1)) / (track.length + 1)));
    } else {
      const joined = track.flatMap((it) => plan.around(it)).flatMap((it) => [it.left, it.right]);
      const near = rows.get(joined.find((it) => placed.has(it))) ?? 0;
      const row = freeRow(taken, near, xs.get(track[0]), xs.get(track.at(-1)));
      for (const joint of track) rows.set(joint, row);
    }
    take(track);
    for (const joint of track) placed.add(joint);
  }
  for (const { at } of plan.crossings) {
    const row = rows.get(at.find((joint) => given.has(joint)) ?? at[0]);
    for (const joint of at) rows.set(joint, row);
  }
  return rows;
}

/** The runs of joints that a train follows with every switch normal, the longest first. */
function tracksOf(plan) {
  const turnouts = new Set(plan.switches.map((it) => plan.legs(it).reverse));
  const isStraight = (piece) => !turnouts.has(piece);
  return [...plan.joints.keys()]
    .filter((joint) => !plan.onward(joint, "left").some(isStraight))
    .map((joint) => [joint, ...plan.reach(joint, "right", isStraight)])
    .sort((a, b) => b.length - a.length);
}

/** The rows at its two ends, if this is a short link from one track to another. */
function crossoverRows(plan, track, rowOf) {
  const rows = [["left", track[0]], ["right", track.at(-1)]].map(([way, joint]) => rowOf(plan.onward(joint, way)[0]?.[way]));
  const feet = track.slice(1).reduce((sum, joint, n) => sum + plan.fullFeet(plan.between(track[n], joint, "right")), 0);
  return feet <= CROSSOVER_FEET && !rows.includes(undefined) && rows[0] !== rows[1] ? rows : null;
}

function freeRow(taken, near, from, to) {
  const beside = taken.filter((it) => it.from <= to && it.to >= from);
  for (let step = 0; ; step++) {
    const row = near + (step % 2 ? (step + 1) / 2 : -step / 2);
    if (beside.every((it) => Math.abs(it.row - row) >= 1)) return row;
  }
}
