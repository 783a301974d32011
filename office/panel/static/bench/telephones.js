// The telephones on a line: each one's hook, call button, bell and lamp.

import { html, say, set } from "../elements.js";
import { card, orderButton, setsOn, stateOfSet } from "./parts.js";

const CALL = "2 s";

export function telephones(panel, line) {
  const sets = setsOn(panel.network, line).map((it) => telephone(panel, it));
  if (!sets.length) return null;
  const hint = panel.network.mode === "live" && "Lift a receiver and press its button to ring the office";
  return {
    element: card("Telephones", hint, html("ul", { class: "sets" }, sets.map((it) => it.element))),
    update: () => sets.forEach((it) => it.update()),
  };
}

function telephone(panel, { name, mile, bell, call_lamp, description }) {
  const now = () => stateOfSet(panel.state, name);
  const hook = orderButton(panel, "", () => ({ phone: name, hook: now().off_hook ? "on" : "off" }));
  const call = orderButton(panel, "Call", () => ({ phone: name, call: CALL }));
  const [ringing, lamp] = [html("small"), html("small")];
  const badge = (element, lit, words) => say(set(element, { class: lit ? "badge lit" : "badge" }), words);

  function update() {
    const state = now();
    say(set(hook, { disabled: !panel.live }), state.off_hook ? "Hang up" : "Pick up");
    set(call, { disabled: !panel.live || !state.off_hook });
    badge(ringing, state.bell, state.bell ? "bell ringing" : "bell quiet");
    badge(lamp, state.lamp, state.lamp ? "lamp lit" : "lamp out");
  }

  const element = html(
    "li",
    { "aria-label": `Telephone ${name}`, title: description },
    html("p", {}, html("b", {}, name), html("span", { class: "dim" }, ` mile ${mile}`)),
    html("div", { class: "tool" }, hook, call, bell && ringing, (bell || call_lamp) && lamp),
  );
  return { element, update };
}
