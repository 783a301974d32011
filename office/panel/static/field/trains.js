// Trains, moved at each frame by their last motion record, with their names in a lane underneath.

import { html, say, set, svg } from "../elements.js";
import { shortened, textWidth } from "../lettering.js";
import { spread } from "../spread.js";
import { pathThrough } from "../track/drawing.js";
import { openTrainSlip } from "./calling.js";

const FEET_A_SECOND = 5280 / 3600; // at 1 mph

/** Where its head is, in feet from its first joint, and its speed. */
function advance({ t, head, mph, gaining, state }, now) {
  const stops = gaining < 0 ? mph / -gaining : Infinity;
  const seconds = state === "wrecked" ? 0 : Math.max(0, Math.min(now - t, stops));
  const feet = (mph + (gaining * seconds) / 2) * seconds * FEET_A_SECOND;
  return { head: head + feet, mph: mph + gaining * seconds };
}

export class Trains {
  element = html("div", { class: "tags" });
  #shown = new Map();
  #view;
  #drawing;
  #frame = null;
  #layer = svg("g", { "aria-hidden": "true" });
  #leaders = svg("path", { class: "leader" });

  constructor(view) {
    this.#view = view;
    view.panel.subscribe(() => this.#wake());
  }

  draw(drawing, rails) {
    this.#drawing = drawing;
    rails.under.append(this.#leaders);
    rails.over.append(this.#layer);
    this.#wake();
  }

  /** Asks for frames only while something moves, since a panel may stand switched on all day. */
  #wake() {
    if (!this.#drawing) return;
    this.#frame ??= requestAnimationFrame(() => {
      const { clock, connected, state } = this.#view.panel;
      const isMoving = Object.values(state.field.trains).some((it) => it.state === "moving");
      this.#frame = null;
      this.#move();
      if (isMoving && connected && !clock.paused && !clock.ended) this.#wake();
    });
  }

  #move() {
    const { panel } = this.#view;
    const { width, height, scale } = this.#drawing;
    const seen = Object.entries(panel.state.field.trains).flatMap(([name, train]) => {
      if (!train.joints) return [];
      const { head, mph } = advance(train, panel.now());
      const points = this.#pointsOf(train, head);
      if (!points.length) return [];
      const nose = points.at(-1);
      const doing = train.state === "moving" ? `${Math.round(mph)} mph` : train.state;
      const to = panel.state.field.destinations[name];
      const bound = to && train.state !== "arrived" ? ` → ${shortened(to)}` : "";
      const room = textWidth(shortened(name), 12) + textWidth(` standing${bound}`, 12, { weight: 400 }) + 20;
      return [{ name, train, points, nose, doing: doing + bound, x: nose.x * scale, width: room }];
    });
    for (const [name, { body, tag }] of this.#shown) {
      if (seen.some((it) => it.name === name)) continue;
      body.remove();
      tag.remove();
      this.#shown.delete(name);
    }
    const lefts = spread(seen, 4, width * scale - 4, 4);
    const leaders = seen.map(({ name, train, points, nose, doing, width: room }, n) => {
      const { body, cars, engine, tag, state } = this.#shown.get(name) ?? this.#add(name);
      set(body, { "data-state": train.state });
      set(cars, { d: pathThrough(points) });
      const facing = train.way === "right" ? 1 : -1;
      set(engine, {
        transform: `translate(${nose.x.toFixed(1)} ${nose.y.toFixed(1)}) scale(${facing} 1)`,
      });
      set(tag, {
        "data-state": train.state,
        style: { translate: `${lefts[n].toFixed(1)}px`, width: `${room}px` },
      });
      say(state, doing);
      return pathThrough([
        nose,
        { x: nose.x, y: height - 8 },
        { x: (lefts[n] + room / 2) / scale, y: height },
      ]);
    });
    set(this.#leaders, { d: leaders.join("") });
  }

  #add(name) {
    const cars = svg("path", { class: "cars" });
    const engine = svg("path", { class: "engine", d: "M3 0l-7-7h-8v14h8z" });
    const state = html("span");
    const onclick = () => openTrainSlip(this.#view, tag, name);
    const tag = html(
      "button",
      { class: "tag", onclick },
      html("b", {}, shortened(name)),
      " ",
      state,
    );
    const parts = { body: svg("g", { class: "train" }, cars, engine), cars, engine, tag, state };
    this.#layer.append(parts.body);
    this.element.append(tag);
    this.#shown.set(name, parts);
    return parts;
  }

  /** From tail to head, as far as it is on this office's part of the railway. */
  #pointsOf({ joints, feet, way }, reached) {
    const drawing = this.#drawing;
    const pieces = joints
      .slice(1)
      .map((joint, n) => this.#view.territory.whole.between(joints[n], joint, way));
    // It goes no further than its record does: only the next one says which way a switch took it.
    const head = Math.min(
      reached,
      pieces.reduce((sum, it) => sum + it.feet, 0),
    );
    const points = [];
    let start = 0;
    for (const [n, piece] of pieces.entries()) {
      const [from, to] = [head - feet, head].map((it) => (it - start) / piece.feet);
      start += piece.feet;
      if (to < 0 || from > 1 || !drawing.plan.around(piece.left).includes(piece)) continue;
      const at = (part) => drawing.along(piece, way === "right" ? part : 1 - part);
      const apart = Object.hasOwn(drawing.plan.joins, joints[n]); // an oval is drawn cut there
      points.push({ ...at(Math.max(from, 0)), apart }, at(Math.min(to, 1)));
    }
    return points;
  }
}
