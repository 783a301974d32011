// The inputs that changed last, which stay in sight however long the list is. Outputs are left out,
// because a car on one detector puts signals to stop, and they would crowd it off.

import { html, say, set } from "../elements.js";
import { ago, isFresh } from "./points.js";

const SHOWN = 3;
const NONE = "No input is known.";

export function latestChanges(panel) {
  const lines = Array.from({ length: SHOWN }, (_, n) => {
    const [what, where] = [html("b", { role: n === 0 && "status" }), html("span")];
    return { element: html("li", {}, what, " ", where), what, where };
  });
  return {
    element: html("ol", { "aria-label": "Inputs that changed last" }, lines.map(({ element }) => element)),
    show(points) {
      const changes = points
        .filter(({ direction, state, changed }) => direction === "in" && state !== null && changed !== null)
        .sort((a, b) => b.changed - a.changed);
      lines.forEach(({ element, what, where }, n) => {
        const point = changes[n];
        set(element, { "data-fresh": Boolean(point) && isFresh(panel, point) });
        say(what, point ? `${point.bound}: ${point.state}` : n ? "" : NONE);
        say(where, point ? `${ago(panel, point.changed)} · ${point.point}` : "");
      });
    },
  };
}
