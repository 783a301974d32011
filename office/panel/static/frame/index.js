// A tower's lever frame, under the machine's track diagram. It reads only what the office knows.

import { noteList } from "../advice/beside.js";
import { withoutRepeats } from "../advice/hints.js";
import { html } from "../elements.js";
import { named } from "../territory.js";
import { routeChart } from "./chart.js";
import { fittings } from "./fittings.js";
import { KINDS, leverSpace, spareSpace } from "./lever.js";

const BANK = 8; // a long frame is folded between banks of this many spaces
const HELP = "A dark number is locked. Left and right arrows choose a lever. Down pulls it, up puts it back, and L or R turns it. C pushes its call-on button, and T winds its release.";
const MOST_NOTES = 2; // of refused pulls, and again of the rest; every such lever has its ring

export function mountFrames(element, view) {
  const frames = named(view.panel.network.frames).filter((it) => it.office === view.territory.office);
  element.append(...frames.map((it) => leverFrame(view, it)));
}

function leverFrame(view, frame) {
  const bySpace = new Map(frame.levers.map((it) => [it.space, it]));
  const spaces = Array.from({ length: frame.spaces }, (_, n) =>
    bySpace.has(n + 1) ? leverSpace(view, frame, bySpace.get(n + 1)) : spareSpace(n + 1),
  );
  const banks = Map.groupBy(spaces, (_, n) => Math.floor(n / BANK)).values();
  const row = html("div", { class: "banks" }, [...banks].map((it) => html("div", { class: "bank" }, it)));
  row.classList.toggle("fitted", frame.levers.some((it) => it.button || it.release));
  rove(row);
  const kinds = Object.keys(KINDS).filter((kind) => frame.levers.some((it) => it.kind === kind));
  return html(
    "section",
    { class: "lever-frame", "aria-label": `Lever frame ${frame.name}` },
    html("header", {}, html("h3", {}, frame.description ?? frame.name), fittings(view, frame)),
    row,
    html(
      "footer",
      {},
      routeChart(view, frame, new Map(frame.levers.map((lever) => [lever.name, spaces[lever.space - 1]]))),
      notes(view, frame),
    ),
    html(
      "div",
      { class: "key" },
      html("p", { class: "kinds" }, kinds.map((it) => html("span", { "data-kind": it }, KINDS[it]))),
      html("p", { class: "dim" }, HELP),
    ),
  );
}

/** A hundred levers are one stop for the tab key. */
function rove(row) {
  const handles = [...row.querySelectorAll(".grip")];
  handles[0].tabIndex = 0;
  row.addEventListener("focusin", ({ target }) => {
    if (handles.includes(target)) for (const it of handles) it.tabIndex = it === target ? 0 : -1;
  });
  row.addEventListener("keydown", (event) => {
    const at = handles.indexOf(event.target);
    const steps = { ArrowLeft: -1, ArrowRight: 1, PageUp: -BANK, PageDown: BANK, Home: -Infinity, End: Infinity };
    if (at < 0 || !(event.key in steps) || event.altKey) return;
    event.preventDefault();
    handles[Math.max(0, Math.min(at + steps[event.key], handles.length - 1))].focus();
  });
}

function notes(view, frame) {
  const latest = (rows) => {
    const own = withoutRepeats(rows.filter((row) => row.frame === frame.name));
    const refused = own.filter((row) => row.t !== null).sort((a, b) => b.t - a.t);
    const others = own.filter((row) => row.t === null).sort((a, b) => Boolean(b.order) - Boolean(a.order));
    return [...refused.slice(0, MOST_NOTES), ...others.slice(0, MOST_NOTES)];
  };
  return html("div", { class: "why" }, noteList(view, `Notes on frame ${frame.name}`, latest));
}
