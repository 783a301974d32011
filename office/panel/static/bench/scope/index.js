// The line: a scope that triggers on each code, or holds one that has been picked.

import { fill, html, say } from "../../elements.js";
import { card, choice, labelled, onChange, onWidth } from "../parts.js";
import { count, timeOfRun } from "../words.js";
import { history } from "./history.js";
import { meters } from "./meters.js";
import { standingOf, stepsOf, storyOf, titleOf } from "./reading.js";
import { senderRows } from "./senders.js";
import { stepTable } from "./table.js";
import { levelsOf, MARGIN, trace } from "./trace.js";

const LEAST_COLUMN = 26;

export function scope(panel, line) {
  const codes = () => panel.state.codes[line.name];
  const [title, story, table] = [html("h3"), html("p"), html("div")];
  const standing = html("ul", { class: "standing", "aria-label": "The line now" });
  const senders = html("ul", { class: "senders", "aria-label": "Senders", tabindex: 0 });
  const stations = line.units.slice(1).map((name, n) => [n + 1, name]);
  const probe = choice([["", "the code's station"], ...stations], { onchange: () => update() });
  const [face, list, dials] = [trace(line), history(codes, pick), meters(panel, line)];
  const screen = html("div", { class: "screen" }, face.element, table, senders);
  let held = null; // a picked code, with its edges, which the server will in time forget
  let width = 0;
  let frame = null;

  /** A code, the edges about it, and when the next began. */
  function look(serial) {
    const code = codes()[serial];
    const edges = Object.values(panel.state.edges[line.name]);
    return { serial, code, edges, next: Object.values(codes()).find((it) => it.t > code.t)?.t };
  }

  function pick(serial) {
    held = serial === null ? null : look(serial);
    update();
  }

  const draw = onChange((width, code, _lastEdge, probed, edges) => {
    const steps = stepsOf(panel.network, line, code);
    const unit = Number(probed) || unitOf(line, code);
    const lane = (n) => ({ name: line.units[n], levels: code ? levelsOf(edges(), n, code) : null });
    const wide = Math.max(width, MARGIN + LEAST_COLUMN * steps.length);
    face.draw(wide, code, steps, [lane(0), lane(unit)]);
    table.style.width = senders.style.width = `${wide}px`;
    fill(table, stepTable(wide, code, steps));
    fill(senders, senderRows(code, steps));
    fill(title, code ? [titleOf(code), " ", html("time", {}, timeOfRun(code.t, 3))] : "Waiting for a code");
    say(story, storyOf(code, steps));
  });
  const stand = onChange((words) => fill(standing, JSON.parse(words).map(([text, trouble]) => (
    html("li", { class: trouble && "trouble" }, text)
  ))));

  let shown = null;
  const edges = () => shown.edges;

  function update() {
    if (held && held.code.outcome === null && codes()[held.serial]) held = look(held.serial);
    if (held && held.code.t > panel.clock.t) held = null; // a journal has been wound back
    shown = held ?? look(Object.keys(codes()).at(-1));
    if (width) draw(width, shown.code, shown.edges.at(-1), probe.value, edges);
    stand(JSON.stringify(standingOf(panel.state, line)));
    list.update(held?.serial ?? null);
    dials.update();
    sweep();
  }

  /** The beam moves only while a code is on the line and the clock runs. */
  function sweep() {
    cancelAnimationFrame(frame);
    const { code, next, edges } = shown;
    if (!code) return;
    const open = code.outcome === null;
    const last = Math.max(code.end ?? code.t, edges.at(-1)?.t ?? 0);
    face.sweep(open ? Math.max(panel.now(), last) : Math.min(last, (next ?? Infinity) - 2 * line.timing.relay_delay));
    const running = panel.connected && !panel.clock.paused && !panel.clock.ended;
    if (open && running && screen.isConnected) frame = requestAnimationFrame(sweep);
  }

  onWidth(screen, (measured) => {
    width = measured;
    update();
  });
  const about = `${line.name}: ${line.profile.title}, ${count(stations.length, "station")} on ${+line.miles.toFixed(2)} miles`;
  const heading = html("header", {}, html("div", { class: "story" }, title, story), labelled("Lower trace", probe));
  const code = html("div", { class: "code" }, heading, screen);
  const element = card("The line", about, standing, html("div", { class: "scope" }, code, list.element), dials.element);
  return { element, update };
}

/** The station that a code is to or from; while that is not known, the first that may be. */
function unitOf(line, code) {
  const name = code?.station ?? code?.senders.find((it) => it.state !== "dropped")?.station;
  return Math.max(line.units.indexOf(name, 1), Math.min(1, line.units.length - 1));
}
