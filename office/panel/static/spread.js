// Sets things side by side, each as near to where it wants to be as the others allow.

/** Takes `{x, width}`s, where x is the wanted middle. Gives each one's left edge, in that order. */
export function spread(things, from, to, gap = 0) {
  const huddles = []; // things that touch, and so move as one
  const leftOf = ({ wish, members, width }) =>
    Math.max(from, Math.min(wish / members.length, to + gap - width));
  for (const thing of things.toSorted((a, b) => a.x - b.x)) {
    let huddle = { members: [thing], wish: thing.x - thing.width / 2, width: thing.width + gap };
    while (huddles.length && leftOf(huddles.at(-1)) + huddles.at(-1).width > leftOf(huddle)) {
      const before = huddles.pop();
      huddle = {
        members: [...before.members, ...huddle.members],
        wish: before.wish + huddle.wish - before.width * huddle.members.length,
        width: before.width + huddle.width,
      };
    }
    huddles.push(huddle);
  }
  const lefts = new Map();
  for (const huddle of huddles) {
    let left = leftOf(huddle);
    for (const thing of huddle.members) {
      lefts.set(thing, left);
      left += thing.width + gap;
    }
  }
  return things.map((it) => lefts.get(it));
}
