// Starting a train, and giving one its orders.

import { onChange } from "../bench/parts.js";
import { fill, html, say, set, singly } from "../elements.js";
import { complain } from "../notice.js";
import { openSlip } from "../slip.js";
import { OPPOSITE } from "../track/plan.js";
import { isBound, sectionsThatAre } from "./detected.js";
import { endsFrom, tripsFromSection, tripsFromUndetected, tripsOf } from "./trips.js";

const option = (text, value = text) => html("option", { value }, text);

/** Of a model, as built. */
const lengthOf = (feet, scale) =>
  scale === 1 ? `${feet.toLocaleString("en")} ft` : `${Math.round((feet / scale) * 12)} in (${Math.round((feet / scale) * 30.48)} cm)`;

export function trainCaller({ panel, territory, watch }) {
  const { kinds } = territory.railway;
  const usual = Map.groupBy(tripsOf(territory), ({ departs }) => (departs ? "Departures" : "From outside"));
  let trips = [];
  let chosen = null; // by a person
  const kind = html("select", { "aria-label": "Kind of train" }, Object.keys(kinds).map((it) => option(it)));
  const onchange = () => {
    chosen = trip.selectedOptions[0].text;
    offerKinds();
  };
  const trip = html("select", { "aria-label": "Its trip", required: true, onchange });
  const sort = html("select", { "aria-label": "Real or emulated", onchange: () => show(panel.state) }, option("real"), option("emulated"));
  const name = html("input", { "aria-label": "Its name", placeholder: "Name", size: 8 });
  const button = html("button", { class: "chief", onclick: singly() });
  const isReal = () => !sort.hidden && sort.value === "real";

  /** A real train may also start from where it stands. A choice is never swapped for another. */
  const offerTrips = onChange((real, ...standing) => {
    const detected = standing.flatMap((section) => tripsFromSection(territory, section));
    const unseen = real ? tripsFromUndetected(territory, panel.state.field.detectors) : [];
    const groups = [["Detected on", detected], ...usual, ["Undetected, at signal", unseen]].filter(([, own]) => own.length);
    const options = (own) => own.map((each) => option(`${each.signal ?? each.from} → ${each.to}`, trips.indexOf(each)));
    trips = groups.flatMap(([, own]) => own);
    fill(trip, groups.map(([label, own]) => (groups.length > 1 ? html("optgroup", { label }, options(own)) : options(own))));
    if (chosen) trip.value = [...trip.options].find(({ text }) => text === chosen)?.value ?? "";
    offerKinds();
  });

  /** Only those that the trip has room for, unless there is none. */
  function offerKinds() {
    const room = trips[trip.value]?.room ?? Infinity;
    const fitting = Object.keys(kinds).filter((it) => kinds[it].feet <= room);
    for (const each of kind.options) {
      const fits = fitting.includes(each.value);
      say(set(each, { disabled: !fits && fitting.length > 0 }), fits ? each.value : `${each.value} (too long)`);
    }
    if (kind.selectedOptions[0].disabled) kind.value = fitting.sort((a, b) => kinds[b].feet - kinds[a].feet)[0];
  }

  let number = 0;
  /** Named for the clock, so that another browser, or this one reloaded, picks another name. */
  function extra() {
    const { trains, waiting, real_trains } = panel.state.field;
    number = Math.max(number + 1, 1000 + (Math.floor(panel.now()) % 9000));
    while ([trains, waiting, real_trains].some((table) => `extra ${number}` in table)) number++;
    return `extra ${number}`;
  }

  const onsubmit = (event) => {
    event.preventDefault();
    const { from, to } = trips[trip.value];
    const run = { kind: kind.value, from, to, ...(!sort.hidden && { [sort.value]: true }) };
    panel.order({ train: (isReal() && name.value.trim()) || extra(), run }).then(() => (name.value = ""), complain);
  };
  const form = html("form", { class: "caller", onsubmit }, sort, name, kind, trip, button);

  function show({ field }) {
    set(sort, { hidden: !isBound(field) });
    set(name, { hidden: !isReal() });
    say(set(button, { disabled: !panel.live }), isReal() ? "Tell the dispatcher" : "Start a train");
    offerTrips(isReal(), ...(isReal() ? sectionsThatAre(field, "occupied") : []));
    set(form, { hidden: !trips.length });
  }
  watch(show);
  return form;
}

export function openTrainSlip({ panel, territory }, anchor, name) {
  const { feet, way, joints, state } = panel.state.field.trains[name];
  const bound = panel.state.field.destinations[name];
  openSlip(anchor, name, (close) => {
    const about = html(
      "p",
      { class: "dim" },
      `${lengthOf(feet, territory.railway.scale)} long, heading ${way}${bound ? `, bound for ${bound}` : ""}.`,
    );
    if (!panel.live || state === "wrecked") return [about];
    const order = (deed) => panel.order({ train: name, ...deed }).then(close, complain);
    const ahead = endsFrom(territory, joints.at(-2), way);
    const behind = state === "moving" ? [] : endsFrom(territory, joints[1], OPPOSITE[way]);
    const to = html(
      "select",
      { "aria-label": "Destination" },
      [...ahead, ...behind].map((it) => set(option(it), { selected: it === bound })),
    );
    return [
      about,
      html(
        "div",
        {},
        to,
        html("button", { onclick: () => order({ go: to.value }) }, "Send it there"),
      ),
      html("button", { onclick: () => order({ flag: true }) }, "Flag it past its next signal"),
    ];
  });
}
