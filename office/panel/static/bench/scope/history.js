// The last few codes, to pick one from.

import { fill, html, set } from "../../elements.js";
import { keyedList, onChange } from "../parts.js";
import { timeOfRun } from "../../words.js";
import { isHeard, titleOf } from "./reading.js";

const LISTED = 12;
const OUTCOMES = { whole: "✓ whole", rejected: "✕ rejected", lost: "✕ lost", null: "▸ sending" };

/** `pick` is given a code's serial number, or null to follow the line again. */
export function history(codes, pick) {
  const follow = html("button", { onclick: () => pick(null) }, "Follow the line");
  const list = html("ol", { "aria-label": "Last codes" });
  let picked = null;

  const keep = keyedList(list, (serial) => {
    const button = html("button", { onclick: () => pick(serial) });
    const draw = onChange((code) => fill(
      set(button, { class: code.outcome, title: titleOf(code) }),
      html("time", {}, timeOfRun(code.t)),
      html("span", {}, titleOf(code)),
      html("small", {}, OUTCOMES[code.outcome]),
    ));
    const update = () => {
      draw(codes()[serial]);
      set(button, { "aria-pressed": String(serial === picked) });
    };
    return { element: html("li", {}, button), update };
  });

  return {
    element: html("div", { class: "history" }, html("header", {}, html("h3", {}, "Last codes"), follow), list),
    update(serial) {
      picked = serial;
      set(follow, { "aria-pressed": String(serial === null) });
      const all = Object.keys(codes());
      const attempt = all.findLast((it) => codes()[it].outcome && !isHeard(codes()[it])); // one stands for all
      keep(all.filter((it) => isHeard(codes()[it]) || it === attempt).slice(-LISTED).reverse());
    },
  };
}
