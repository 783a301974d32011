// Real trains, which are known only by their detectors. Each fills its sections from end to end,
// and has no head and no speed. A name on one is only what the dispatcher believes.

import { fill, html, set, svg } from "../elements.js";
import { shortened, textWidth } from "../lettering.js";
import { spread } from "../spread.js";
import { pathThrough } from "../track/drawing.js";
import { some } from "../words.js";
import { described } from "./wayside.js";

export const isBound = ({ detectors }) => Object.keys(detectors).length > 0;

export const sectionsThatAre = ({ detectors }, state) => Object.keys(detectors).filter((name) => detectors[name] === state);

/** Draws them on the rails, and gives the lane of their labels. */
export function drawDetected({ drawing, territory, watch }, rails) {
  const { plan } = drawing;
  const here = (field, state) => sectionsThatAre(field, state).filter((name) => plan.sections.has(name));
  const band = (state, words) => {
    const element = svg("path", { class: "detector", "data-detector": state });
    return described(element, watch, (field) => {
      const names = here(field, state);
      const d = rails.path(names.flatMap((name) => plan.sections.get(name)));
      set(element, { d, display: !names.length && "none" });
      return `${words}: ${names.join(", ")}`;
    });
  };
  const leaders = svg("path", { class: "leader" });
  const lane = html("div", { class: "tags" });
  rails.under.append(band("unheard", "Not heard from, so taken as occupied"), band("occupied", "A real train is detected on"), leaders);

  let shown;
  watch(({ field }) => {
    set(lane, { hidden: !isBound(field) });
    const labels = labelsOf(adjoining(plan, here(field, "occupied")), field.real_trains, territory.railway);
    const key = JSON.stringify(labels);
    if (key !== shown) place(labels, drawing, lane, leaders);
    shown = key;
  });
  return lane;
}

/** Sections in groups that touch. One group may be several trains, which no detector can tell apart. */
function adjoining(plan, sections) {
  const left = new Set(sections);
  const neighbours = (name) => plan.sections.get(name).flatMap((piece) => [...plan.around(piece.left), ...plan.around(piece.right)]);
  const groups = [];
  for (const first of left) {
    left.delete(first);
    const group = [first];
    for (const name of group) {
      for (const { section } of neighbours(name)) if (left.delete(section)) group.push(section);
    }
    groups.push(group);
  }
  return groups;
}

function labelsOf(groups, realTrains, { stretches }) {
  return groups.map((sections) => {
    const isHere = ({ at }) => stretches[at]?.sections.some((name) => sections.includes(name));
    const names = Object.keys(realTrains).filter((name) => isHere(realTrains[name]));
    if (!names.length) return { sections, name: "", words: `detected on ${shortened(some(sections))}` };
    return { sections, name: `${names.map((name) => shortened(name)).join(", ")}? `, words: "dispatcher's belief" };
  });
}

function place(labels, drawing, lane, leaders) {
  const { plan, width, height, scale } = drawing;
  const tags = labels.map((label) => {
    const point = drawing.along(drawing.widest(label.sections.flatMap((name) => plan.sections.get(name))), 0.5);
    const room = textWidth(label.name, 12) + textWidth(label.words, 12, { weight: 400 }) + 20;
    return { ...label, point, x: point.x * scale, width: room };
  });
  const lefts = spread(tags, 4, width * scale - 4, 4);
  const tag = ({ name, words, width: room }, n) =>
    html("span", { class: "detected", style: { left: `${lefts[n]}px`, width: `${room}px` } }, html("b", {}, name), words);
  const leader = ({ point, width: room }, n) =>
    pathThrough([point, { x: point.x, y: height - 8 }, { x: (lefts[n] + room / 2) / scale, y: height }]);
  fill(lane, tags.map(tag));
  set(leaders, { d: tags.map(leader).join("") });
}
