// The small parts of a panel: jewel lamps, toggles and push buttons.

import { ring } from "../advice/hints.js";
import { html, say, set, svg } from "../elements.js";
import { markWhatItSends, sendsInBrief } from "./sends.js";

export const shows = (state, { station, name }) =>
  state.office.stations[station].indications.includes(name);

/** The gradients that the fittings are painted with. A page needs them once. */
export function finishes() {
  const stops = (...colours) =>
    colours.map((it, n) => svg("stop", { offset: n / (colours.length - 1), "stop-color": it }));
  return svg(
    "svg",
    { class: "unseen", "aria-hidden": "true" },
    svg("linearGradient", { id: "nickel", x2: 1, y2: 1 }, stops("#fafaf4", "#a9aea6", "#565b56")),
    svg("linearGradient", { id: "handle" }, stops("#8b918b", "#ffffff", "#c3c8c1", "#5d625d")),
    svg(
      "radialGradient",
      { id: "facets", cx: 0.36, cy: 0.3, r: 0.8 },
      stops("#fff6", "#fff0", "#0006"),
    ),
  );
}

/** A jewel about the origin of an SVG. It is lit by the class `lit`. */
export function jewel(colour, radius = 7) {
  return svg(
    "g",
    { class: `jewel ${colour}` },
    svg("circle", { class: "bezel", r: radius + 2 }),
    svg("circle", { class: "lens", r: radius }),
    svg("circle", { class: "facets", r: radius }),
    svg("circle", { class: "filament", r: radius * 0.4 }),
  );
}

/** Keeps a jewel lit or dark, for the eye and for a screen reader. */
export function wire(element, title, watch, isLit) {
  const tip = svg("title");
  set(element, { role: "img" }).append(tip);
  watch((state) => {
    const lit = isLit(state);
    element.classList.toggle("lit", lit);
    say(tip, `${title}: ${lit ? "lit" : "dark"}`);
  });
  return element;
}

export function lamp({ watch }, { colour, legend, title }, isLit) {
  const glass = svg(
    "svg",
    { width: 20, height: 20, viewBox: "-10 -10 20 20" },
    wire(jewel(colour), title, watch, isLit),
  );
  return html("span", { class: "fitting" }, glass, html("span", { "aria-hidden": "true" }, legend));
}

export function toggle({ panel, watch }, { legend, title }, isOn, turn) {
  const button = html(
    "button",
    {
      class: "fitting",
      role: "switch",
      "aria-label": title,
      onclick: () => turn(!isOn(panel.state)),
    },
    html("span", { class: "bat" }),
    html("span", {}, legend),
  );
  watch((state) => set(button, { "aria-checked": String(isOn(state)), disabled: !panel.live }));
  return button;
}

export function leverToggle(view, levers, lever, legend = lever.name) {
  const title = `${legend}, ${lever.station}`;
  const turn = (on) => levers.move(lever, on ? "on" : "off");
  return toggle(view, { legend, title }, () => lever.position === "on", turn);
}

export function pushButton({ panel, watch }, { legend, title }, press) {
  const attributes = { class: "fitting", "aria-label": title, onclick: press };
  const button = html(
    "button",
    attributes,
    html("span", { class: "knob" }),
    html("span", {}, legend),
  );
  watch(() => set(button, { disabled: !panel.live }));
  return button;
}

/** A station's start button, and under it what has become of its code. */
export function startButton(view, levers, station, legend) {
  const { name } = station;
  const verb = levers.at(name).length ? "Start" : "Recall";
  const texts = { legend: legend ?? verb.toLowerCase(), title: `${verb} ${name}` };
  const button = pushButton(view, texts, () => levers.start(name));
  markWhatItSends(button, levers.at(name));
  // It keeps its width whatever it says, so that the button does not move. A `ch` would grow in bold.
  const sends = sendsInBrief(levers.at(name));
  const note = html("span", { class: "note", style: { width: `${sends.length * 0.57}em` } });
  const element = html("div", { class: "start", title: station.description }, button, note);
  view.watch(({ office }) => {
    const { start, no_answer } = office.stations[name];
    const words = start
      ? "sending"
      : levers.isUnsent(name)
        ? "not sent"
        : no_answer
          ? "no answer"
          : "";
    set(element, { "data-state": words });
    say(note, words || sends || (legend ? verb.toLowerCase() : ""));
  });
  return ring(view, element, (row) => row.kind === "station" && row.name === name);
}
