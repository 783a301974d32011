// The maintainer's page: each point of each bridge, live, for someone who is under the layout.

import { showConnection } from "../connection.js";
import { fill, html, say, set } from "../elements.js";
import { Panel } from "../panel.js";
import { latestChanges } from "./latest.js";
import { isInTrouble, pointsOfLink } from "./points.js";

const TICK_MS = 1000; // ages grow with the clock, of which no patch tells
const FILTERS = {
  All: () => true,
  In: (point) => point.direction === "in",
  Out: (point) => point.direction === "out",
  Trouble: isInTrouble,
};

function mount(panel) {
  const points = () => Object.values(panel.state.run.points);
  let chosen = "All";
  const filters = Object.keys(FILTERS).map((name) => {
    const onclick = () => {
      chosen = name;
      show();
    };
    return { name, button: html("button", { onclick }) };
  });
  const latest = latestChanges(panel);
  const links = new Map();
  const main = document.querySelector("main");
  document.getElementById("latest").append(latest.element);
  fill(main, html("div", { class: "filters", role: "group", "aria-label": "Points to list" }, filters.map(({ button }) => button)));

  function show() {
    latest.show(points());
    for (const { name, button } of filters) {
      say(set(button, { "aria-pressed": String(name === chosen) }), `${name} ${points().filter(FILTERS[name]).length}`);
    }
    for (const [name, own] of Map.groupBy(points(), (point) => point.link)) {
      if (!links.has(name)) {
        links.set(name, pointsOfLink(panel, name, own));
        main.append(links.get(name).element);
      }
      links.get(name).show(own, FILTERS[chosen]);
    }
  }

  panel.subscribe((changed) => changed.run && show());
  setInterval(show, TICK_MS);
}

const panel = await Panel.open();
const { name, bridges, mode } = panel.network;
document.title = `Maintainer · ${name} · codeline`;
say(document.querySelector("#title p"), name);
showConnection(document.getElementById("connection"), panel);
if (bridges.length && mode === "live") mount(panel);
else {
  const why = bridges.length ? "A journal does not record the bridges' points." : "This network has no bridges, so it has no points to show.";
  fill(document.querySelector("main"), html("p", {}, why));
}
