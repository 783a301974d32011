// Where each joint goes from left to right.
//
// Every piece has a least width. The joints are first put as far left as those allow. Then the
// pieces are drawn tight one by one, slants and short pieces first, wherever that can still be
// done. So a turnout keeps its angle, and the slack ends up in the long pieces.

const SLANT = 50; // across, for each row that a track climbs
const CROSSING_SLANT = 30;
const PLANT_FEET = 400; // up to here a piece is to scale
const LONG_FEET = 3000;
const LONG_ON_A_MODEL_FEET = 800;
const BETWEEN_STANDS = 50; // or two hand switches would look like one crossing
const PLATFORM = 110; // room for a token and two lamps

const isLong = (plan, feet) => feet >= (plan.compression < 1 ? LONG_ON_A_MODEL_FEET : LONG_FEET);

/** How much track a signal and its name stand beside. */
const signalRoom = ({ arms, name }) => 20 + 11 * arms + 8 * Math.min(name.length, 8);

function leastWidth(plan, rows, piece, stretch) {
  const climb = Math.abs(rows.get(piece.left) - rows.get(piece.right));
  const feet = plan.fullFeet(piece);
  const toScale = 10 * Math.round(Math.min(feet, PLANT_FEET) / 50);
  if (climb && [piece.left, piece.right].some((it) => plan.crossingAt.has(it))) {
    return climb * CROSSING_SLANT;
  }
  const behind = (joint, way) =>
    (plan.signalsAt.get(joint) ?? []).filter((it) => it.facing === way);
  const signals = [...behind(piece.right, "right"), ...behind(piece.left, "left")];
  const plain = feet <= PLANT_FEET ? toScale : isLong(plan, feet) ? 80 + stretch : 36;
  const hasStand = (joint) => plan.switches.some((it) => it.at === joint && it.kind === "hand");
  const apart = hasStand(piece.left) && hasStand(piece.right) ? BETWEEN_STANDS : 0;
  return Math.max(plain, apart, plan.isPlatform(piece) ? PLATFORM : 0, climb * SLANT, ...signals.map(signalRoom));
}

/** Gives each joint's x. `stretch` is added to each long piece. */
export function spaceJoints(plan, rows, stretch = 0) {
  const spots = new Map(); // the two joints of a crossing share one
  const spotOf = (joint) => {
    const key = plan.crossingAt.get(joint) ?? joint;
    if (!spots.has(key)) spots.set(key, { x: 0, pushes: [] });
    return spots.get(key);
  };
  const spans = plan.pieces.map((piece) => ({
    left: spotOf(piece.left),
    right: spotOf(piece.right),
    width: leastWidth(plan, rows, piece, stretch),
    rank: rows.get(piece.left) === rows.get(piece.right) ? piece.feet : 0,
  }));
  for (const { left, right, width } of spans) {
    // Tracks that cross twice in opposite orders cannot both run left to right. One gives way.
    if (push(right, left.x + width, left)) left.pushes.push([right, width]);
  }
  for (const { left, right, width } of spans.toSorted((a, b) => a.rank - b.rank)) {
    if (push(left, right.x - width, right)) right.pushes.push([left, -width]);
  }
  const least = Math.min(...[...spots.values()].map((it) => it.x));
  return new Map([...plan.joints.keys()].map((joint) => [joint, spotOf(joint).x - least]));
}

/** Moves a spot right to x with all that it pushes, unless that would move `fixed`. */
function push(spot, x, fixed) {
  const moved = new Map();
  const waiting = [[spot, x]];
  for (const [each, to] of waiting) {
    if (to <= (moved.get(each) ?? each.x) + 1e-6) continue;
    if (each === fixed) return false;
    moved.set(each, to);
    for (const [next, by] of each.pushes) waiting.push([next, to + by]);
  }
  for (const [each, to] of moved) each.x = to;
  return true;
}
