// One row of `field.advice`, in words.

import { orderButton } from "../bench/parts.js";
import { html, say } from "../elements.js";
import { complain } from "../notice.js";
import { sentence } from "../panel.js";

const NOUNS = { switch: "Switch", signal: "Signal", lever: "Lever", station: "Station" };
const DEEDS = { push: "call-on", wind: "release" };
const TICK_MS = 250;

export function titleOf({ kind, name, wanted, frame_lever }) {
  if (frame_lever && kind !== "lever") return `Lever ${frame_lever}`;
  return [NOUNS[kind], name, DEEDS[wanted] ?? wanted].filter(Boolean).join(" ");
}

export function noteOf(panel, row) {
  const { why, hint, until, order, frame } = row;
  const left = until !== null && countdown(panel, until);
  // A frame has no start button, and a click on a lever that is over would put it back.
  const obey = () => panel.order(order).catch(complain);
  const ofFrame = frame && order && !order.pull && panel.live && html("button", { onclick: obey }, order.wind ? "Wind it" : "Send again");
  const button = releaseButton(panel, order) || ofFrame;
  return html(
    "div",
    { class: "advice", "data-refused": Boolean(why) },
    why && html("p", {}, html("b", {}, `${titleOf(row)} refused. `), sentence(why), " ", left),
    hint && html("p", { class: "hint" }, html("i", {}, "Hint"), " ", !why && html("b", {}, `${titleOf(row)}. `), hint, " ", !why && left, button),
  );
}

/** For an order that frees a route which a train has entered. Null for any other. */
export function releaseButton(panel, order) {
  return order?.release && panel.live ? orderButton(panel, `Release ${order.signal}`, () => order) : null;
}

/** The time that an element has still to run. It stops once it is off the page. */
export function countdown(panel, until) {
  const element = html("span", { class: "countdown", role: "timer" });
  const show = () => {
    const seconds = Math.max(0, Math.ceil(until - panel.now() - 1e-3));
    say(element, `Free in ${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}.`);
  };
  const ticking = setInterval(() => (element.isConnected ? show() : clearInterval(ticking)), TICK_MS);
  show();
  return element;
}
