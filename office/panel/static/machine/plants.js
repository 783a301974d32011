// The levers of each plant, under its part of the diagram: switches, then signals, then buttons.

import { html } from "../elements.js";
import { spread } from "../spread.js";
import { lamp, leverToggle, shows, startButton } from "./fittings.js";
import { leverPlate } from "./plate.js";
import { TOGGLE_LEGENDS } from "./sends.js";

const GAP = 8;
const COLUMN = 84;
const LEGENDS = { ...TOGGLE_LEGENDS, time: "time" };

export class LeverBoard {
  constructor(view, levers) {
    const framed = Object.values(view.panel.network.frames).map((it) => it.plant);
    const names = [...view.territory.plants].filter((it) => !framed.includes(it));
    this.plants = names.map((name) => ({ name, element: plant(view, levers, name) }));
    this.blanks = html("div", { "aria-hidden": "true" });
    this.element = html(
      "div",
      { class: "board" },
      this.blanks,
      this.plants.map((it) => it.element),
    );
  }

  get leastWidth() {
    return this.plants.reduce((sum, it) => sum + it.element.offsetWidth + GAP, GAP);
  }

  arrange(drawing) {
    const width = drawing.width * drawing.scale;
    const places = this.plants
      .map(({ name, element }) => ({
        element,
        x: drawing.centre([name]) * drawing.scale,
        width: element.offsetWidth,
      }))
      .sort((a, b) => a.x - b.x);
    const lefts = spread(places, GAP, width - GAP, GAP);
    const blanks = [];
    let edge = 0;
    for (const [n, { element, width }] of places.entries()) {
      // They are in the page from left to right, and so is the keyboard's way through them.
      if (this.element.children[n + 1] !== element) this.element.children[n + 1].before(element);
      element.style.marginLeft = `${lefts[n]}px`;
      blanks.push(...blanksBetween(edge, lefts[n]));
      edge = lefts[n] + width;
    }
    this.blanks.replaceChildren(...blanks, ...blanksBetween(edge, width));
  }
}

/** Plugged holes, where a panel has room for levers that it does not need. */
function blanksBetween(from, to) {
  const count = Math.floor((to - from) / COLUMN);
  const first = (from + to - count * COLUMN) / 2;
  return Array.from({ length: count }, (_, n) =>
    html("span", { class: "blank", style: { left: `${first + n * COLUMN}px` } }),
  );
}

function plant(view, levers, name) {
  const { territory } = view;
  const own = levers.all.filter((it) => it.plant === name);
  const indications = territory.indications.filter((it) => it.plant === name);
  const row = (kind) => {
    const along = own.filter((it) => it.kind === kind).sort(byPlace(territory, kind));
    const plate = (lever) =>
      leverPlate(
        view,
        levers,
        lever,
        indications.filter((it) => it.means === kind && it.of === lever.name),
      );
    return html("div", { class: "levers" }, along.map(plate));
  };
  // The diagram has the tracks and the signals, and a lever has its own lamps.
  const hasLever = (it) => own.some((lever) => lever.kind === it.means && lever.name === it.of);
  const odd = indications.filter(
    (it) => [null, "time", "switch"].includes(it.means) && !hasLever(it),
  );
  const oddLamp = (it) => {
    const legend = LEGENDS[it.means] ?? it.name;
    return lamp(view, { colour: "white", legend, title: `${legend}, ${it.station}` }, (state) =>
      shows(state, it),
    );
  };
  const coded = territory.stations.filter((it) => it.plant === name && it.line !== null);
  const toggles = own.filter((it) => it.kind === "toggle");
  return html(
    "div",
    { class: "plant", role: "group", "aria-label": name },
    row("switch"),
    row("signal"),
    html(
      "div",
      { class: "buttons" },
      toggles.map((it) => leverToggle(view, levers, it, LEGENDS[it.means])),
      odd.map(oddLamp),
      coded.map((it) => startButton(view, levers, it, coded.length > 1 ? it.name : undefined)),
      !coded.length && html("span", { class: "direct" }, "Direct wire: levers act at once"),
    ),
  );
}

/** Switch levers stand in the order of their switches along the track, and signal levers by number. */
function byPlace({ plan }, kind) {
  const joints = (lever) =>
    plan.switches.filter((it) => it.lever === lever.name).map((it) => it.at);
  const leads = (a, b) =>
    joints(a).some((at) => plan.reach(at, "right").some((it) => joints(b).includes(it)));
  const byNumber = (a, b) => a.name.localeCompare(b.name, "en", { numeric: true });
  return (a, b) => (kind === "switch" && leads(b, a) - leads(a, b)) || byNumber(a, b);
}
