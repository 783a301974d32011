// The links of gateways to real units, and of bridges to other programs.

import { fill, html, set } from "../../elements.js";
import { onChange, upOrDown } from "../parts.js";
import { count } from "../../words.js";

export function links(panel) {
  const list = html("ul", { class: "rows", "aria-label": "Links" });
  const element = html("div", {}, html("header", {}, html("h3", {}, "Links")), list);
  const draw = onChange(() => {
    const rows = Object.entries(panel.state.run.links);
    set(element, { hidden: !rows.length });
    fill(list, rows.map(([name, { node, up, reason, overruns }]) => {
      const what = panel.network.bridges.includes(name) ? [name, " bridge"] : [node, ` gateway on ${name}`];
      const news = [!up && reason, overruns && count(overruns, "overrun")].filter(Boolean).join("; ");
      return upOrDown(up, ...what, news);
    }));
  });
  return { element, update: () => draw(...Object.values(panel.state.run.links)) };
}
