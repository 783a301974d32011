// A code step by step: a column for each step, however long or short it was.

import { html } from "../../elements.js";
import { textWidth } from "../../lettering.js";
import { kindOf } from "./reading.js";
import { MARGIN } from "./trace.js";

const SENSE = { L: "long", S: "short" };

export function stepTable(width, code, steps) {
  const present = code?.outcome === null ? code.edges.length : null;
  const longest = Math.max(...steps.map((it) => textWidth(it.name ?? "", 12, { family: "mono" })));
  const upright = longest + 4 <= (width - MARGIN) / steps.length;
  const cell = (step, ...children) => {
    const classes = [step.part, step.number % 2 ? "odd" : "even", SENSE[step.read], step.number === present && "present"];
    return html("td", { class: classes.filter(Boolean).join(" ") }, children);
  };
  const row = (name, title, cells) => html("tr", { class: name }, html("th", { scope: "row" }, title), cells);
  const ms = ({ from, to }) => (to === undefined ? "" : String(Math.round((to - from) * 1000)));
  const mark = ({ read }) => read && html("abbr", { title: SENSE[read] }, read);

  const meanings = steps.flatMap((step, n) => {
    if (step.part === "function") return cell(step, step.name && html("span", { title: [step.name, step.about].filter(Boolean).join(": ") }, step.name));
    if (steps[n - 1]?.part === step.part) return [];
    const colspan = steps.filter((it) => it.part === step.part).length;
    return html("td", { colspan, class: `${step.part} meaning` }, meaningOf(step, code));
  });

  return html(
    "table",
    { class: "steps", "aria-label": "Steps" },
    html("colgroup", {}, html("col", { style: { width: `${MARGIN}px` } })),
    row("numbers", "Step", steps.map((it) => cell(it, String(it.number)))),
    row("lengths", "Milliseconds", steps.map((it) => cell(it, ms(it)))),
    row("marks", "Long or short", steps.map((it) => cell(it, mark(it)))),
    row(upright ? "meanings upright" : "meanings", "Meaning", meanings),
  );
}

function meaningOf({ part, read }, code) {
  if (part === "kind") return html("span", {}, read ? kindOf(code) : "kind");
  if (part === "closing") return html("span", {}, "closing");
  return [html("small", {}, "station call"), html("b", {}, code?.address), html("div", {}, code?.station)];
}
