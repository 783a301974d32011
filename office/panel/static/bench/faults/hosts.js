// The hosts that are down, or have been. A restart can be over too soon for the notice to be read.

import { fill, html, set } from "../../elements.js";
import { membersOf } from "../../outage.js";
import { onChange, upOrDown } from "../parts.js";
import { count, timeOfRun } from "../../words.js";

export function hosts(panel) {
  const list = html("ul", { class: "rows", "aria-label": "Lost hosts" });
  const element = html("div", {}, html("header", {}, html("h3", {}, "Lost hosts")), list);
  const draw = onChange(() => {
    const rows = Object.entries(panel.state.run.hosts).filter(([, it]) => it.lost);
    set(element, { hidden: !rows.length });
    fill(list, rows.map(([name, { up, restarts, lost }]) => {
      const members = membersOf(panel.network, [name]);
      const runs = members && members !== name && ` runs ${members}`;
      const news = `Lost at ${timeOfRun(lost.t)}: ${lost.reason}${restarts ? `; ${count(restarts, "restart")}` : ""}`;
      return upOrDown(up, name, runs, news);
    }));
  });
  return { element, update: () => draw(...Object.values(panel.state.run.hosts)) };
}
