// Says which lock refuses a control, over the place where it does, for as long as that is true.

import { countdown, releaseButton } from "../advice/note.js";
import { fill, html, set, svg } from "../elements.js";
import { sentence } from "../panel.js";
import { spread } from "../spread.js";
import { pathThrough } from "../track/drawing.js";

// For a refusal that no lock stands behind, such as of a place that no route leads to:
const FRESH_SECONDS = 90; // emulated
const READING_MS = 12_000; // however fast the clock runs
const WIDTH = 340;

export class Refusals {
  element = html("div", { class: "refusals", role: "log", "aria-label": "Refused controls" });
  #leaders = svg("path", { class: "leader refused" });
  #heard = new Map(); // by serial: when it came, and when it was over
  #drawn = null;
  #view;
  #drawing;

  constructor(view) {
    this.#view = view;
    for (const serial in view.panel.state.log.refusals) this.#heard.set(serial, { at: -Infinity });
    view.watch(() => this.#show());
    setInterval(() => this.#show(), 1000);
  }

  draw(drawing, rails) {
    this.#drawing = drawing;
    this.#drawn = null;
    rails.under.append(this.#leaders);
    this.#show();
  }

  #show() {
    if (!this.#drawing) return;
    const { width, scale } = this.#drawing;
    const notes = [...this.#ofLevers(), ...this.#ofCrews()].slice(-Math.max(1, Math.floor((width * scale) / (WIDTH + 8))));
    const key = JSON.stringify([notes, this.#view.panel.live]);
    if (key === this.#drawn) return;
    this.#drawn = key;
    const places = notes
      .map((it) => ({ ...it, x: it.point.x * scale, width: WIDTH }))
      .sort((a, b) => a.x - b.x);
    const lefts = spread(places, 8, width * scale - 8, 8);
    const note = ({ title, why, until, order }, n) => {
      const style = {
        width: `${WIDTH}px`,
        "margin-left": `${lefts[n] - (n ? lefts[n - 1] + WIDTH : 0)}px`,
      };
      const left = until && [" ", countdown(this.#view.panel, until)];
      const release = releaseButton(this.#view.panel, order);
      return html("p", { style }, html("b", {}, `${title} refused. `), sentence(why), left, release && [" If no train is there: ", release]);
    };
    fill(this.element, places.map(note));
    const leader = ({ point }, n) => {
      const x = Math.max(
        (lefts[n] + 12) / scale,
        Math.min(point.x, (lefts[n] + WIDTH - 12) / scale),
      );
      return `${pathThrough([{ x, y: 0 }, point])}m-11 0a11 11 0 1 0 22 0a11 11 0 1 0-22 0`;
    };
    set(this.#leaders, { d: places.map(leader).join("") });
  }

  /** The controls that a plant of this drawing refuses now. */
  #ofLevers() {
    const { plan, points } = this.#drawing;
    const { panel, territory } = this.#view;
    const switches = [...plan.switches, ...territory.legless];
    return Object.values(panel.state.field.advice).flatMap(({ kind, name, plant, wanted, why, until, order }) => {
      if (!why || kind === "lever") return [];
      const things = kind === "signal" ? plan.signals.filter(({ facing }) => facing === wanted) : switches;
      const thing = things.find((each) => each.plant === plant && each.lever === name);
      const title = `${kind === "signal" ? "Signal" : "Switch"} ${name} ${wanted}`;
      return thing ? [{ title, why, until, order, point: points.get(thing.at) }] : [];
    });
  }

  /** The last refusal of each hand switch and of each train, if it is here and still stands. */
  #ofCrews() {
    const { panel } = this.#view;
    const { refusals } = panel.state.log;
    for (const serial of this.#heard.keys()) if (!(serial in refusals)) this.#heard.delete(serial);
    const last = new Map();
    for (const [serial, refusal] of Object.entries(refusals)) {
      if (refusal.plant !== null || refusal.lock === "detector bar") continue;
      if (!this.#heard.has(serial)) this.#heard.set(serial, { at: performance.now() });
      const heard = this.#heard.get(serial);
      const { title, point, holds } = this.#subject(refusal);
      // Once over it stays over, unless a journal is wound back.
      if (heard.overAt > panel.clock.t) heard.overAt = undefined;
      if (holds === false) heard.overAt ??= panel.clock.t;
      const isNews = panel.now() - refusal.t < FRESH_SECONDS || performance.now() - heard.at < READING_MS;
      last.delete(title);
      if (point && (holds || isNews) && heard.overAt === undefined) last.set(title, { title, point, why: refusal.why });
    }
    return [...last.values()];
  }

  /** What was refused and where; and whether its lock still holds, if it has one. */
  #subject({ lever: name, wanted, lock }) {
    const { points } = this.#drawing;
    const { panel, territory } = this.#view;
    const { switches, trains } = panel.state.field;
    if (["go", "flag", "run", "withdraw"].includes(wanted)) {
      const train = trains[name];
      const holds = { moving: train?.state === "moving", wrecked: Boolean(train) }[lock];
      return { title: `Order to ${name}`, point: points.get(train?.joints.at(-1)), holds };
    }
    const all = territory.railway.switches;
    const mates = Object.keys(all).filter((other) => all[other].lever === all[name].lever);
    const holds = {
      selector: switches[name].selector !== "hand",
      "electric lock": mates.some((mate) => all[mate].lock && !switches[mate].unlocked) && mates.every((mate) => switches[mate].door !== "emergency"),
      "switch open": mates.some((mate) => switches[mate].position !== "normal"),
    }[lock];
    return { title: `Switch ${name}`, point: points.get(all[name].at), holds };
  }
}
