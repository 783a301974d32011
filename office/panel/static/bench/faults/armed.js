// Every fault that is armed, on any line, with a button to mend it.

import { fill, html, set } from "../../elements.js";
import { keyedList, onChange, orderButton } from "../parts.js";
import { spaced } from "../../words.js";

let serial = 0;

export function armed(panel) {
  const past = panel.network.mode === "journal";
  const list = html("ul", { class: "rows", "aria-label": "Armed faults" });
  const none = html("p", { class: "dim" }, "No fault is armed.");
  const all = orderButton(panel, "Clear all faults", () => ({ clear: "all" }));
  const heading = html("h3", { tabindex: -1 }, "Armed");

  const keep = keyedList(list, (name) => {
    const [words, badge] = [html("div", { id: `armed-${serial++}` }), html("small")];
    const mend = orderButton(panel, "Mend", () => ({ clear: name }), { "aria-describedby": words.id, hidden: past });
    const draw = onChange(({ kind, on, fired, keys }) => {
      fill(set(badge, { class: on ? "badge trouble" : "badge" }), on ? "on" : fired ? "off" : "waiting");
      fill(words, html("b", {}, spaced(kind)), " ", keysInWords(keys), html("small", { class: "dim" }, `Named ${name}; ${["not yet fired", "fired once"][fired] ?? `fired ${fired} times`}`));
    });
    const update = () => {
      draw(panel.state.run.faults[name]);
      set(mend, { disabled: !panel.live });
    };
    return { element: html("li", {}, badge, words, mend), update };
  });

  function update() {
    const names = Object.keys(panel.state.run.faults);
    const focused = element.contains(document.activeElement) && document.activeElement;
    keep(names);
    set(none, { hidden: names.length > 0 });
    set(all, { hidden: past || names.length < 2, disabled: !panel.live });
    // The button that was pressed has gone with its fault; the keyboard must not lose its place.
    if (focused && (!focused.isConnected || focused.hidden)) heading.focus({ preventScroll: true });
  }

  const element = html("div", {}, html("header", {}, heading, all), none, list);
  return { element, update };
}

function keysInWords(keys) {
  const atStart = ([key, value]) => key.startsWith("from") && parseFloat(value) === 0;
  const told = Object.entries(keys).filter((it) => !["kind", "name"].includes(it[0]) && !atStart(it) && typeof it[1] !== "object");
  const ofTime = ([key]) => ["from", "to", "lasting"].includes(key);
  return told.sort((a, b) => ofTime(a) - ofTime(b)).map(([key, value]) => `${spaced(key)} ${value}`).join(", ");
}
