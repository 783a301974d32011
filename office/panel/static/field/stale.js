// Marks each place where the office's lamp is out of date. The machine itself cannot know.

import { html, say, set, svg } from "../elements.js";
import { some } from "../words.js";

const LISTED = 4;

export const isStale = ({ field }, { station, name }) =>
  field.stations[station].stale.includes(name);

export function staleSummary({ territory, watch }) {
  const words = html("span");
  const sign = html("span", { class: "sign", "aria-hidden": "true" });
  const element = html("p", { class: "summary" }, sign, words);
  watch(({ field }) => {
    const stale = territory.stations.flatMap(({ name, plant }) =>
      field.stations[name].stale.map((it) => (plant === null ? `${it} at ${name}` : it)),
    );
    element.classList.toggle("behind", stale.length > 0);
    say(sign, stale.length ? "≠" : "=");
    say(
      words,
      stale.length
        ? `The office is out of date: ${some(stale, LISTED)}`
        : "The office is up to date",
    );
  });
  return element;
}

export function markStale(view, rails) {
  const places = view.territory.indications.flatMap((it) =>
    pointsOf(view, it).map((point) => ({ ...point, it })),
  );
  for (const [transform, here] of Map.groupBy(places, ({ x, y }) => `translate(${x} ${y})`)) {
    const indications = here.map(({ it }) => it);
    const tip = svg("title");
    const sign = [svg("circle", { r: 7.5 }), svg("path", { d: "M-4-2h8M-4 2h8M2-5l-4 10" })];
    const mark = svg("g", { class: "stale", transform, role: "img" }, tip, sign);
    view.watch((state) => {
      const wrong = indications.filter((it) => isStale(state, it)).map((it) => it.name);
      set(mark, { display: !wrong.length && "none" });
      say(tip, `Out of date in the office: ${wrong.join(", ")}`);
    });
    rails.over.append(mark);
  }
}

/** On the track beside the thing, so that the mark hides neither it nor its name. */
function pointsOf({ drawing, territory }, indication) {
  const { means, of, value, plant } = indication;
  const { plan } = drawing;
  const shifted = (joint, dx) => ({
    ...drawing.points.get(joint),
    x: drawing.points.get(joint).x + dx,
  });
  if (means === "switch") {
    const switches = plan.switches.filter((it) => it.lever === of);
    return switches.map((it) => shifted(it.at, plan.legs(it).way === "right" ? -9 : 9));
  }
  if (means === "signal") {
    const signals = plan.signals.filter(
      (it) => it.plant === plant && it.lever === of && it.facing === value,
    );
    return signals.map((it) => shifted(it.at, value === "right" ? -8 : 8));
  }
  const piece =
    ["track", "block", "traffic"].includes(means) && territory.pieceFor(indication, drawing);
  return piece ? [drawing.along(piece, 0.5)] : [];
}
