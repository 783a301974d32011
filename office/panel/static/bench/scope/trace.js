// The scope's face: two relays against time, and a fan from each step to its column of the table.

import { fill, set, svg } from "../../elements.js";
import { fitted } from "../../lettering.js";

export const MARGIN = 104; // for the names of the traces, and of the table's rows
const [HEIGHT, FAN_TOP, LEAD_S] = [184, 150, 0.1];
const LANES = [{ on: 32, off: 84 }, { on: 106, off: 138 }];
const RULINGS_S = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 600];

/** `[t, on]` for a unit's relay from before a code on; null if its edges are no longer kept. */
export function levelsOf(edges, unit, code) {
  const first = edges.findLastIndex((it) => it.t < code.t);
  if (first < 0 && !(edges[0]?.t <= code.t)) {
    return unit ? null : [[-Infinity, true], ...code.edges.map((t, n) => [t, n % 2 === 1])];
  }
  const levels = edges.slice(Math.max(first, 0)).map((it) => [it.t, it.relays[unit] === "1"]);
  return first < 0 ? [[-Infinity, true], ...levels] : levels;
}

export function trace(line) {
  const element = svg("svg", { class: "trace", height: HEIGHT, role: "img", "aria-label": "Waveform" });
  let sweep = () => {};

  /** `traces` has `{name, levels}` for each lane. */
  function draw(width, code, steps, traces) {
    const [start, seconds] = [(code?.t ?? 0) - LEAD_S, timeBase(line, code, steps)];
    const x = (t) => MARGIN + ((width - MARGIN) * Math.min(Math.max(t - start, 0), seconds)) / seconds;
    const paths = traces.map((_, n) => svg("path", { class: `wave wave-${n}` }));
    const beam = svg("line", { class: "beam", y1: 20, y2: FAN_TOP });
    const column = (n) => MARGIN + ((width - MARGIN) * n) / steps.length;
    fill(
      set(element, { width }),
      steps.map((step) => band(step, x, column, code)),
      rulings(seconds, (t) => x(start + LEAD_S + t), width),
      traces.map(legend),
      paths,
      code?.outcome === null && beam,
    );
    sweep = (to) => {
      const until = Math.min(to, start + seconds);
      traces.forEach(({ levels }, n) => set(paths[n], { d: levels && wave(levels, until, x, LANES[n]) }));
      set(beam, { x1: x(until), x2: x(until) });
      return until === to;
    };
  }

  // `sweep` draws the traces up to a time, and says whether that is still on the face.
  return { element, draw, sweep: (until) => sweep(until) };
}

/** The same for most codes, so that a skewed one looks it; longer only for one that needs more. */
function timeBase({ timing }, code, steps) {
  const meant = ({ steps }) => [...steps].reduce((sum, it) => sum + (it === "L" ? timing.long : timing.short), 0);
  const usual = (steps.length * (timing.long + timing.short)) / 2;
  const taken = code ? (code.end ?? code.edges.at(-1) + timing.long) - code.t : 0;
  const senders = code?.senders.filter((it) => it.state !== "dropped") ?? [];
  return Math.max(usual, taken, ...senders.map(meant)) + 2 * LEAD_S;
}

function wave(levels, until, x, lane) {
  const y = (on) => (on ? lane.on : lane.off);
  const moves = levels.filter(([t]) => t <= until).map(([t, on]) => `H${x(t).toFixed(1)}V${y(on)}`);
  return `M${MARGIN} ${y(levels[0][1])}${moves.join("")}H${x(until).toFixed(1)}`;
}

function band({ number, part, from, to }, x, column, code) {
  const end = to ?? code?.end;
  if (from === undefined || !end) return null;
  const [left, right, middle] = [x(from), x(end), (FAN_TOP + HEIGHT) / 2];
  const [near, far] = [column(number - 1), column(number)];
  const d = `M${left} 20V${FAN_TOP}C${left} ${middle} ${near} ${middle} ${near} ${HEIGHT}H${far}
    C${far} ${middle} ${right} ${middle} ${right} ${FAN_TOP}V20Z`;
  return svg("path", { d, class: `band ${part} ${number % 2 ? "odd" : "even"}` });
}

function rulings(seconds, x, width) {
  const every = RULINGS_S.find((it) => seconds / it <= 11) ?? seconds;
  const times = Array.from({ length: Math.ceil(seconds / every) }, (_, n) => +(n * every).toFixed(2));
  return times.filter((t) => x(t) < width - 20).map((t) => [
    svg("line", { class: "ruling", x1: x(t), x2: x(t), y1: 16, y2: 22 }),
    svg("text", { x: x(t), y: 12, "text-anchor": "middle" }, `${t} s`),
  ]);
}

function legend({ name }, n) {
  const { on, off } = LANES[n];
  return [
    svg("text", { class: `name wave-${n}`, x: 8, y: (on + off) / 2 + 4 }, fitted(name, MARGIN - 10, 12, { weight: 400 })),
    [["on", on], ["off", off]].map(([text, y]) => [
      svg("text", { x: MARGIN - 6, y: y + 3, "text-anchor": "end", class: "level" }, text),
      svg("line", { class: "level", x1: MARGIN, x2: "100%", y1: y, y2: y }),
    ]),
  ];
}
