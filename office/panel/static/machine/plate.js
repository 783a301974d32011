// One lever: its lamps, its number plate and its handle. It is a slider, to the keyboard.

import { advice, ring } from "../advice/hints.js";
import { html, set, svg } from "../elements.js";
import { shortened } from "../lettering.js";
import { jewel, shows, wire } from "./fittings.js";

const SHIELD = "M-17 31h34q3 14 19 21q3 20-17 43q-8 10-19 10t-19-10q-20-23-17-43q16-7 19-21z";
const HANDLE = "M0-31q3 0 4.5 9l4 21a8.6 8.6 0 1 1-17 0l4-21q1.5-9 4.5-9z";
const PIVOT = 90;
const TAP = 10; // a finger that moves further than this is scrolling

// For each position: its side, its letter and the colour of its lamp.
const MARKS = {
  normal: [-1, "N", "green"],
  reverse: [1, "R", "amber"],
  left: [-1, "L", "green"],
  centre: [0, "", "red"],
  right: [1, "R", "green"],
};

/** `indications` are those of this lever. */
export function leverPlate(view, levers, lever, indications) {
  const { kind, name, positions } = lever;
  const title = `${kind === "switch" ? "Switch" : "Signal"} ${name}`;
  const number = shortened(name, 7);
  const handle = svg(
    "g",
    { class: "handle" },
    svg("path", { d: HANDLE }),
    svg("circle", { r: 3.2 }),
  );
  const face = svg(
    "svg",
    { viewBox: "-42 28 84 80", width: 84, height: 80, "aria-hidden": "true" },
    svg("path", { class: "shield", d: SHIELD }),
    svg("text", { class: "number", y: 47, "font-size": number.length > 3 ? 9 : 15 }, number),
    svg("text", { class: "kind", y: 56 }, kind.toUpperCase()),
    positions.map((it) =>
      svg("text", { class: "letter", x: MARKS[it][0] * 26, y: 67 }, MARKS[it][1]),
    ),
    svg("g", { transform: `translate(0 ${PIVOT})` }, handle),
  );
  const move = (position) => position && levers.move(lever, position);
  let pressed = null;
  const slider = html(
    "div",
    {
      class: "lever",
      role: "slider",
      tabindex: 0,
      "aria-label": `${title} lever`,
      "aria-valuemin": 0,
      "aria-valuemax": positions.length - 1,
      onpointerdown: (event) => {
        pressed = event;
        if (event.button === 0) slider.setPointerCapture(event.pointerId);
      },
      onpointerup: (event) => {
        if (!slider.hasPointerCapture(event.pointerId)) return;
        const moved = Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY);
        if (event.pointerType !== "mouse" && moved > TAP) return;
        const { left, width } = slider.getBoundingClientRect();
        const side = (3 * (event.clientX - left)) / width - 1.5; // each third is a position's
        const away = (it) => Math.abs(MARKS[it][0] - side);
        move(positions.toSorted((a, b) => away(a) - away(b))[0]);
      },
      onkeydown: (event) => {
        const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
        if (!step) return;
        event.preventDefault();
        move(positions[positions.indexOf(lever.position) + step] ?? lever.position);
      },
    },
    face,
  );
  view.watch(() => {
    set(slider, {
      "aria-valuenow": positions.indexOf(lever.position),
      "aria-valuetext": lever.position,
      "aria-disabled": !view.panel.live && "true",
    });
    handle.style.rotate = `${MARKS[lever.position][0] * 38}deg`;
  });
  const plate = html("div", { class: "plate" }, lamps(view, lever, title, indications), slider);
  const isAbout = (row) => row.plant === lever.plant && row.kind === kind && row.name === name;
  view.watch((state) => set(plate, { title: advice(state).find(isAbout)?.hint }));
  return ring(view, plate, isAbout);
}

function lamps({ watch }, { kind }, title, indications) {
  const one = (position, words, isLit) => {
    const [side, , colour] = MARKS[position];
    const glass = set(jewel(colour), { transform: `translate(${side * 26} ${side ? 19 : 12})` });
    return wire(glass, `${title} ${words}`, watch, isLit);
  };
  const any = (some) => (state) => some.some((it) => shows(state, it));
  const sides = [...Map.groupBy(indications, (it) => it.value)].map(([at, some]) =>
    one(at, at, any(some)),
  );
  // No code says "stop": that lamp burns while neither of the others does.
  const stop =
    kind === "signal" &&
    sides.length > 0 &&
    one("centre", "stop", (state) => !any(indications)(state));
  return svg("svg", { viewBox: "-42 0 84 26", width: 84, height: 26 }, sides, stop);
}
