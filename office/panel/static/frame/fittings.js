// What stands above the levers: annunciators, bells, buttons and sealed releases.

import { html, set } from "../elements.js";
import { lamp, shows, toggle } from "../machine/fittings.js";
import { complain } from "../notice.js";

const COLOURS = { lamp: "white", red: "red", green: "green", bell: "amber", horn: "amber" };

export function fittings(view, frame) {
  return html("div", { class: "shelf" }, frame.shows.map((it) => ("relay" in it ? annunciator : button)(view, it)));
}

function annunciator(view, { relay, shows: kind, station, lamp: name }) {
  const isUp = (state) => (station === null ? Boolean(state.office.relays[relay]) : shows(state, { station, name }));
  const sounds = kind === "bell" || kind === "horn";
  const title = sounds ? `${relay} ${kind}` : relay;
  const element = lamp(view, { colour: COLOURS[kind], legend: relay, title }, isUp);
  if (sounds) view.watch((state) => set(element, { "data-sounding": isUp(state) }));
  return element;
}

function button(view, { button: name, sealed }) {
  const press = (on) => {
    const warning = `Break the seal of ${name}? It can let a switch move under a train.`;
    if (!on || !sealed || confirm(warning)) view.panel.order({ button: name, press: on }).catch(complain);
  };
  const title = sealed ? `Sealed emergency release ${name}` : name;
  const element = toggle(view, { legend: name, title }, ({ office }) => Boolean(office.buttons[name]), press);
  return set(element, { title, "data-sealed": sealed });
}
