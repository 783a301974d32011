// Stations with no railway behind them: their control relays, and inputs that the user works.

import { html, say, set } from "../elements.js";
import { complain } from "../notice.js";
import { functionsOf } from "../territory.js";
import { isStale } from "./stale.js";

export function plainStations(view) {
  const row = (title, parts) =>
    parts.length > 0 &&
    html("div", { class: "row" }, title && html("span", { class: "caption" }, title), parts);
  const unit = (station) =>
    html(
      "div",
      { class: "unit", role: "group", "aria-label": station.name },
      html("h3", {}, station.name),
      row(
        null,
        functionsOf(station, "indications").map((it) => input(view, it, station.real)),
      ),
      row(
        "relays",
        functionsOf(station, "controls").map((it) => relay(view, it)),
      ),
    );
  return html("div", { class: "units" }, view.territory.plain.map(unit));
}

function input({ panel, watch }, indication, isReal) {
  const { station, name } = indication;
  const isOn = ({ field }) => field.stations[station].inputs.includes(name);
  const onclick = () =>
    panel.order({ station, set: { [name]: !isOn(panel.state) } }).catch(complain);
  const sign = html("span", { class: "sign", "aria-hidden": "true" }, "≠");
  const button = html(
    "button",
    { role: "switch", "aria-label": `Input ${name}, ${station}`, onclick },
    name,
    sign,
  );
  watch((state) => {
    const stale = isStale(state, indication);
    set(sign, { hidden: !stale });
    set(button, {
      "aria-checked": String(isOn(state)),
      title: stale && "Out of date in the office",
      disabled: !panel.live || isReal,
    });
  });
  return button;
}

function relay({ watch }, { station, name }) {
  const words = html("span", { class: "unseen" });
  const element = html("span", { class: "relay" }, name, words);
  watch(({ field }) => {
    const up = field.stations[station].controls.includes(name);
    element.classList.toggle("up", up);
    say(words, up ? " is up" : " is down");
  });
  return element;
}
