// The trips that a train can be started on, worked out from the plan.

import { OPPOSITE } from "../track/plan.js";

/** The ends of track that a train can run to from a joint. */
export function endsFrom({ whole, railway }, joint, way, usable) {
  return whole.reach(whole.endFacing(joint, way), way, usable).filter((it) => it in railway.ends);
}

const signalledEnds = (territory, joint, way) => endsFrom(territory, joint, way, (piece) => piece.one_way !== OPPOSITE[way]);

/** From a section that a real train stands on, to each end beyond it that signals can lead it to. */
export function tripsFromSection(territory, from) {
  const pieces = territory.whole.sections.get(from);
  const isBeyond = (end) => pieces.every(({ left, right }) => left !== end && right !== end);
  const ends = Object.keys(OPPOSITE).flatMap((way) => pieces.flatMap((piece) => signalledEnds(territory, piece[way], way)));
  return [...new Set(ends)].filter(isBeyond).map((to) => ({ from, to, room: Infinity }));
}

/** From each home signal at which a real train could stand with no detector to tell of it. */
export function tripsFromUndetected(territory, detectors) {
  const { whole } = territory;
  const isUnseen = ({ at, facing }) => whole.onward(at, OPPOSITE[facing]).some(({ section }) => !(section in detectors));
  return whole.signals
    .filter((signal) => signal.kind === "home" && isUnseen(signal))
    .flatMap(({ name, at, facing }) => signalledEnds(territory, at, facing).map((to) => ({ from: at, signal: name, to, room: Infinity })));
}

/** The track from a buffer out to the first signal or switch, where a train can stand clear. */
function stubAt(plan, buffer, way) {
  let [joint, feet] = [buffer, 0];
  do {
    const [piece] = plan.onward(joint, way);
    [joint, feet] = [piece[way], feet + piece.feet];
  } while (plan.around(joint).length === 2 && !plan.signalsAt.has(joint));
  const starts = plan.around(joint).length === 2 && plan.signalsAt.get(joint).some((it) => it.facing === way);
  return { joint, way, feet, starts };
}

/**
 * From each open end to each end that signals can lead it to, and from each platform's starting
 * signal. With no open end, from every signal. `room` is the longest train that the trip can take.
 */
export function tripsOf(territory) {
  const { whole, plan } = territory;
  const isBuffer = (joint) => whole.buffers.includes(joint);
  const inwards = whole.ends.map(({ joint, side }) => ({ joint, way: OPPOSITE[side] }));
  const open = inwards.filter((it) => !isBuffer(it.joint));
  const stubs = new Map(inwards.filter((it) => isBuffer(it.joint)).map((it) => [it.joint, stubAt(whole, it.joint, it.way)]));
  const platforms = [...stubs.values()].filter((it) => it.starts);
  const signals = whole.signals.map((it) => ({ joint: it.at, way: it.facing }));
  const trips = (open.length ? [...open, ...platforms] : signals).flatMap(({ joint: from, way }) => {
    const platform = platforms.find((it) => it.joint === from && it.way === way);
    return signalledEnds(territory, from, way)
      .filter((to) => !(platform && open.length && isBuffer(to)))
      .map((to) => {
        const room = Math.min(platform?.feet ?? Infinity, stubs.get(to)?.feet ?? Infinity);
        return { from, to, room, departs: Boolean(platform) };
      });
  });
  // First, through trains that come on in sight of this office; last, those on yard tracks.
  const isDark = (joint) => whole.around(joint).every((it) => it.section === null);
  const rank = ({ from, to }) => 4 * isBuffer(to) + 2 * !plan.joints.has(from) + (isDark(from) || isDark(to));
  return trips.sort((a, b) => a.departs - b.departs || rank(a) - rank(b));
}
