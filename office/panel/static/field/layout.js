// Under the field of a model railway: what has not been heard, what the dispatcher believes, and
// what the safety monitor cannot judge.

import { keyedList, orderButton } from "../bench/parts.js";
import { html, say, set } from "../elements.js";
import { some } from "../words.js";
import { isBound, sectionsThatAre } from "./detected.js";

const LISTED = 8;
const NOT_JUDGED =
  "Real trains are known only by their detectors. The safety monitor cannot tell of a collision, a derailment, a switch that moves in front of one, or track with no detector.";

export function layoutNotes(view) {
  const names = html("b");
  const unheard = html("p", { class: "unheard" }, names, " Taken as occupied, because a detector has not been heard from or a link is down.");
  const element = html("div", { class: "layout" }, unheard, realTrains(view), html("p", { class: "limits" }, NOT_JUDGED));
  view.watch(({ field }) => {
    const sections = sectionsThatAre(field, "unheard");
    set(element, { hidden: !isBound(field) });
    set(unheard, { hidden: !sections.length });
    say(names, `${some(sections, LISTED)}.`);
  });
  return element;
}

function realTrains({ panel, watch }) {
  const list = html("ul");
  const element = html("div", { class: "waiting", role: "group", "aria-label": "Real trains" }, "The dispatcher believes:", list);
  const show = keyedList(list, (train) => {
    const where = html("span");
    const withdraw = orderButton(panel, "Withdraw", () => ({ train, withdraw: true }), { "aria-label": `Withdraw ${train}` });
    return {
      element: html("li", {}, html("b", {}, train), where, panel.network.mode === "live" && withdraw),
      update() {
        say(where, belief(panel.state.field.real_trains[train]));
        set(withdraw, { disabled: !panel.live });
      },
    };
  });
  watch(({ field }) => {
    const names = Object.keys(field.real_trains);
    show(names);
    set(element, { hidden: !names.length });
  });
  return element;
}

function belief({ state, at, from, to }) {
  if (state === "not_dispatched") return `cannot be lined up from ${from} to ${to}`;
  if (state === "arrived") return `has arrived at ${at}`;
  return `${state === "due" ? `is due at ${from}` : `is in ${at}`}, bound for ${to}`;
}
