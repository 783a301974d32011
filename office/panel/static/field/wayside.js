// Track circuits, routes, switches, traffic and signals, as they really stand.

import { say, set, svg } from "../elements.js";
import { named } from "../territory.js";
import { pathThrough } from "../track/drawing.js";
import { OPPOSITE } from "../track/plan.js";

// Each light has a bar, as a position-light signal has, so that its colour is not the only cue.
const BARS = { R: "M-3.5 0h7", Y: "M-2.5 2.5l5-5", G: "M0-3.5v7" };
const GAP = 22; // how much of an open leg is drawn as a ghost

export function drawWayside(view, rails) {
  const { plan } = view.drawing;
  drawOccupancy(view, rails);
  for (const it of plan.switches) drawSwitch(view, rails, it);
  drawRoutes(view, rails);
  for (const it of named(view.territory.railway.switches)) {
    if (it.form === "derail" && view.drawing.points.has(it.at)) drawDerail(view, rails, it);
  }
  for (const it of plan.signals) drawSignal(view, rails, it);
  drawTraffic(view, rails);
  const { places, legless, ends } = view.territory;
  const hasRoom = (name) => plan.sections.get(name).some((it) => plan.fullFeet(it) > 200);
  rails.name({ ...plan, places, legless, ends, sections: [...plan.sections.keys()].filter(hasRoom) });
}

/** Names an element for a pointer and a screen reader, and keeps it up to date. */
export function described(element, watch, show) {
  const tip = svg("title");
  set(element, { role: "img" }).append(tip);
  watch(({ field }) => say(tip, show(field)));
  return element;
}

/** A relay that is down only for want of news is drawn otherwise; see detected.js. */
const isShunted = ({ tracks, detectors }, section) => Boolean(tracks[section]) && detectors[section] !== "unheard";

function drawOccupancy({ drawing, watch }, rails) {
  const element = svg("path", { class: "occupied" });
  const show = (field) => {
    const occupied = [...drawing.plan.sections].filter(([name]) => isShunted(field, name));
    set(element, { d: rails.path(occupied.flatMap(([, pieces]) => pieces)) });
    return `Occupied: ${occupied.map(([name]) => name).join(", ") || "none"}`;
  };
  rails.over.append(described(element, watch, show));
}

function drawRoutes({ drawing: { plan }, watch }, rails) {
  const element = svg("path", { class: "route" });
  const signals = new Map(plan.signals.map((it) => [it.name, it]));
  const switchAt = new Map(plan.switches.map((it) => [it.at, it]));
  const walk = ({ at, facing }, sections, switches) => {
    const pieces = [];
    for (let joint = at; ; joint = pieces.at(-1)[facing]) {
      const onward = plan.onward(joint, facing);
      const points = switchAt.get(joint);
      const piece =
        onward.length > 1 ? plan.legs(points)[switches[points.name].position] : onward[0];
      if (!sections.includes(piece?.section)) return pieces;
      pieces.push(piece);
    }
  };
  watch(({ field }) => {
    const held = Object.entries(field.routes).filter(([name]) => signals.has(name));
    set(element, {
      d: rails.path(
        held.flatMap(([name, it]) => walk(signals.get(name), it.sections, field.switches)),
      ),
    });
  });
  rails.over.append(element);
}

function drawSwitch({ drawing, watch }, rails, it) {
  const legs = drawing.plan.legs(it);
  const points = drawing.points.get(it.at);
  const [heel] = drawing.plan.onward(it.at, OPPOSITE[legs.way]);
  const out = (piece, far) => {
    const end = drawing.points.get(piece.left === it.at ? piece.right : piece.left);
    const part = Math.min(far / Math.hypot(end.x - points.x, end.y - points.y), 1) || 0;
    return { x: points.x + (end.x - points.x) * part, y: points.y + (end.y - points.y) * part };
  };
  const [open, ghost, closed] = ["open", "ghost", "closed"].map((kind) =>
    svg("path", { class: kind }),
  );
  const element = svg("g", {}, open, ghost, closed);
  const show = (field) => {
    const { position } = field.switches[it.name];
    const leg = legs[position];
    const others = [legs.normal, legs.reverse].filter((each) => each !== leg);
    const d = others.map((each) => pathThrough([points, out(each, GAP)])).join("");
    for (const each of [open, ghost]) set(each, { d });
    set(closed, { d: pathThrough([out(heel, 4), points, ...(leg ? [out(leg, 12)] : [])]) });
    closed.classList.toggle("shunted", isShunted(field, heel.section));
    return `Switch ${it.name}: ${position ?? "open"}`;
  };
  rails.over.append(described(element, watch, show));
}

/** A wedge on the rail, which is hollow while a train can get by. */
function drawDerail({ drawing, watch }, rails, it) {
  const { x, y } = drawing.points.get(it.at);
  const wedge = svg("path", {
    d: `M${x - 5} ${y}l5-10l5 10z`,
    style: { stroke: "var(--paper-dim)" },
  });
  const show = ({ switches }) => {
    const { position } = switches[it.name];
    set(wedge, { style: { fill: position === "reverse" ? "none" : "var(--paper-red)" } });
    return `Derail ${it.name}: ${{ normal: "on", reverse: "off" }[position] ?? "moving"}`;
  };
  rails.over.append(described(wedge, watch, show));
}

function drawSignal({ watch }, rails, it) {
  const bars = Array.from({ length: it.arms }, () => svg("path"));
  const heads = bars.map((bar) => svg("g", { class: "light" }, svg("circle", { r: 5.5 }), bar));
  const show = ({ signals }) => {
    const { aspect, lights, lit } = signals[it.name];
    heads.forEach((head, n) => {
      const light = lit ? lights[n] : null;
      set(head, { "data-light": light });
      set(bars[n], { d: BARS[light] });
    });
    return `Signal ${it.name}: ${aspect.replaceAll("_", " ")}${lit ? "" : ", unlit"}`;
  };
  described(
    rails.signal(it, (n) => heads[n]),
    watch,
    show,
  );
}

function drawTraffic({ drawing, territory, watch }, rails) {
  const isBothWays = (it) =>
    it.section !== null && territory.railway.stretches[it.stretch]?.ways.length > 1;
  for (const [stretch, pieces] of Map.groupBy(
    drawing.plan.pieces.filter(isBothWays),
    (it) => it.stretch,
  )) {
    const { x, y } = drawing.along(drawing.widest(pieces), 0.5);
    const arrow = svg("path", { class: "traffic" });
    watch(({ field }) => {
      const way = { left: -1, right: 1 }[field.traffic[stretch]?.way];
      set(arrow, { d: way && `M${x - 3 * way} ${y - 6}l${7 * way} 6l${-7 * way} 6` });
    });
    rails.over.append(arrow);
  }
}
