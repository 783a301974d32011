// The links to real equipment.

import { fill, html, set } from "../../elements.js";
import { onChange } from "../parts.js";
import { count } from "../words.js";

export function links(panel) {
  const list = html("ul", { class: "rows", "aria-label": "Links" });
  const element = html("div", {}, html("header", {}, html("h3", {}, "Links")), list);
  const draw = onChange(() => {
    const rows = Object.entries(panel.state.run.links);
    set(element, { hidden: !rows.length });
    fill(list, rows.map(([name, { kind = "gateway", node, up, overruns }]) => html(
      "li",
      {},
      html("small", { class: up ? "badge sound" : "badge trouble" }, up ? "up" : "down"),
      html("div", {}, html("b", {}, node), ` ${kind} on ${name}`, html("small", { class: "dim" }, count(overruns, "overrun"))),
    )));
  });
  return { element, update: () => draw(...Object.values(panel.state.run.links)) };
}
