// The field as it really is, under the machine and drawn to match it.

import { fill, html, say } from "../elements.js";
import { Rails } from "../track/rails.js";
import { trainCaller } from "./calling.js";
import { drawDetected, isBound } from "./detected.js";
import { layoutNotes } from "./layout.js";
import { plainStations } from "./plain.js";
import { Refusals } from "./refusals.js";
import { markStale, staleSummary } from "./stale.js";
import { keyReleases, switchStands } from "./trainman.js";
import { Trains } from "./trains.js";
import { waitingTrains } from "./waiting.js";
import { drawWayside } from "./wayside.js";

export function mountField(element, view) {
  const { panel, territory } = view;
  const { plan } = territory;
  const takesOrders = plan && panel.network.mode === "live";
  const sheet = html("div", { class: "sheet" });
  const pane = html("div", { class: "pane" }, sheet);
  const refusals = plan && new Refusals(view);
  const trains = plan && new Trains(view);
  fill(
    element,
    html(
      "div",
      { class: "head" },
      heading(view),
      staleSummary(view),
      takesOrders && [keyReleases(view), trainCaller(view)],
    ),
    violation(view),
    plan && pane,
    plan && [waitingTrains(view), layoutNotes(view)],
    territory.plain.length > 0 && plainStations(view),
  );
  return {
    pane,
    draw(drawn) {
      const { width, scale } = drawn.drawing;
      const rails = new Rails(drawn.drawing, "Track, signals and trains");
      drawWayside(drawn, rails);
      trains.draw(drawn.drawing, rails);
      markStale(drawn, rails);
      refusals.draw(drawn.drawing, rails);
      sheet.style.width = `${Math.floor(width * scale)}px`;
      const ground = html(
        "div",
        { class: "sheet" },
        rails.element,
        takesOrders && switchStands(drawn),
      );
      fill(sheet, refusals.element, ground, drawDetected(drawn, rails), trains.element);
    },
  };
}

function heading({ watch }) {
  const element = html("h2");
  watch(({ field }) => say(element, `The field as ${isBound(field) ? "the layout reports it" : "it really is"}`));
  return element;
}

function violation({ watch }) {
  const element = html("p", { class: "violation", role: "alert" });
  watch(({ log }) => {
    const last = Object.values(log.violations).at(-1);
    const words = last
      ? `The safety monitor found a breach at ${Math.round(last.t)} s: ${last.story}`
      : "";
    say(element, words);
  });
  return element;
}
