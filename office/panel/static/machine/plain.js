// Stations with no railway behind them: a lamp for each indication and a toggle for each control.

import { html } from "../elements.js";
import { functionsOf } from "../territory.js";
import { lamp, leverToggle, shows, startButton } from "./fittings.js";

export function plainStations(view, levers) {
  const unit = (station) => {
    const { name, address, mile } = station;
    const one = (it) =>
      lamp(view, { colour: "amber", legend: it.name, title: `${it.name}, ${name}` }, (state) =>
        shows(state, it),
      );
    return html(
      "div",
      { class: "unit", role: "group", "aria-label": name },
      html(
        "div",
        { class: "legend" },
        html("h3", {}, name),
        html("p", { class: "dim" }, `call ${address} · mile ${mile}`),
      ),
      startButton(view, levers, station),
      html("div", { class: "row" }, functionsOf(station, "indications").map(one)),
      html(
        "div",
        { class: "row" },
        levers.at(name).map((it) => leverToggle(view, levers, it)),
      ),
    );
  };
  return html("div", { class: "units" }, view.territory.plain.map(unit));
}
