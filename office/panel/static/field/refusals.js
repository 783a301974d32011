// Says which lock refused a control, over the place where it did, for as long as that is news.

import { fill, html, set, svg } from "../elements.js";
import { sentence } from "../panel.js";
import { spread } from "../spread.js";
import { functionsOf } from "../territory.js";
import { pathThrough } from "../track/drawing.js";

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
  #controls;

  constructor(view) {
    this.#view = view;
    this.#controls = view.territory.stations.flatMap((it) => functionsOf(it, "controls"));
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
    const notes = this.#current().slice(-Math.max(1, Math.floor((width * scale) / (WIDTH + 8))));
    const serials = notes.map((it) => it.serial).join();
    if (serials === this.#drawn) return;
    this.#drawn = serials;
    const places = notes
      .map((it) => ({ ...it, x: it.point.x * scale, width: WIDTH }))
      .sort((a, b) => a.x - b.x);
    const lefts = spread(places, 8, width * scale - 8, 8);
    const note = ({ title, why }, n) => {
      const style = {
        width: `${WIDTH}px`,
        "margin-left": `${lefts[n] - (n ? lefts[n - 1] + WIDTH : 0)}px`,
      };
      return html("p", { style }, html("b", {}, `${title} refused. `), sentence(why));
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

  /** The last refusal of each lever, if it is here and still stands. */
  #current() {
    const { panel } = this.#view;
    const { refusals } = panel.state.log;
    for (const serial of this.#heard.keys()) if (!(serial in refusals)) this.#heard.delete(serial);
    const last = new Map();
    for (const [serial, refusal] of Object.entries(refusals)) {
      if (!this.#heard.has(serial)) this.#heard.set(serial, { at: performance.now() });
      const heard = this.#heard.get(serial);
      const subject = this.#subject(refusal);
      if (!subject) continue;
      // Once over it stays over, unless a journal is wound back.
      if (heard.overAt > panel.clock.t) heard.overAt = undefined;
      if (subject.isOver) heard.overAt ??= panel.clock.t;
      const isNews =
        panel.now() - refusal.t < FRESH_SECONDS || performance.now() - heard.at < READING_MS;
      last.delete(subject.key);
      if (isNews && heard.overAt === undefined)
        last.set(subject.key, { ...subject, serial, why: refusal.why });
    }
    return [...last.values()];
  }

  /** What was refused and where; and whether it has since been granted, or is no longer asked. */
  #subject({ plant, lever, wanted }) {
    const { plan, points } = this.#drawing;
    const { field } = this.#view.panel.state;
    if (plant === null) {
      const stand =
        !["go", "flag"].includes(wanted) && plan.switches.find((it) => it.name === lever);
      const point = points.get(stand ? stand.at : field.trains[lever]?.joints.at(-1));
      const isOver = Boolean(stand) && field.switches[lever].position === wanted;
      return (
        point && {
          key: `hand ${lever}`,
          title: stand ? `Switch ${lever}` : `Order to ${lever}`,
          point,
          isOver,
        }
      );
    }
    const isSignal = wanted === "left" || wanted === "right";
    const things = isSignal
      ? plan.signals.filter(
          (it) => it.plant === plant && it.lever === lever && it.facing === wanted,
        )
      : plan.switches.filter((it) => it.plant === plant && it.lever === lever);
    if (!things.length) return null;
    const isGranted = isSignal
      ? things.some((it) => field.routes[it.name]?.state === "route")
      : things.every((it) => field.switches[it.name].position === wanted);
    const wires = this.#controls.filter(
      (it) => it.plant === plant && it.of === lever && it.value === wanted,
    );
    const isAsked =
      !wires.length || wires.some((it) => field.stations[it.station].controls.includes(it.name));
    const noun = `${isSignal ? "Signal" : "Switch"} ${lever}`;
    return {
      key: `${plant} ${noun}`,
      title: `${noun} ${wanted}`,
      point: points.get(things[0].at),
      isOver: isGranted || !isAsked,
    };
  }
}
