// The points of one link, in the order of the file. A row never moves, so that the eye can rest on it.

import { html, say, set } from "../elements.js";
import { sentence } from "../panel.js";

const FRESH_S = 10;
const COLUMNS = ["Bound to", "Point", "Direction", "State", "Last heard or sent"];

export const isInTrouble = ({ up, t }) => !up || t === null;

/** In real seconds, whatever the speed of the clock. */
const since = (panel, t) => Math.max(0, panel.now() - t) / panel.clock.speed;

export const isFresh = (panel, { changed }) => changed !== null && since(panel, changed) < FRESH_S;

export function ago(panel, t) {
  const seconds = Math.floor(since(panel, t));
  if (seconds < 2) return "just now";
  if (seconds < 120) return `${seconds} s ago`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} min ago` : `${Math.floor(seconds / 3600)} h ago`;
}

export function pointsOfLink(panel, name, points) {
  const [badge, reason] = [html("span", { class: "badge" }), html("p", { class: "reason" })];
  const rows = points.map((point) => pointRow(panel, point));
  const table = html(
    "table",
    {},
    html("thead", {}, html("tr", {}, COLUMNS.map((title) => html("th", { scope: "col" }, title)))),
    html("tbody", {}, rows.map(({ element }) => element)),
  );
  return {
    element: html("section", { class: "card", "aria-label": `Link ${name}` }, html("header", {}, html("h2", {}, name), badge, reason), table),
    show(now, isListed) {
      const { up } = now[0];
      const why = panel.state.run.links[name]?.reason;
      say(set(badge, { "data-up": up }), up ? "link up" : "link down");
      say(reason, !up && why ? sentence(why) : "");
      set(table, { hidden: !now.some(isListed) });
      now.forEach((point, n) => rows[n].show(point, isListed(point)));
    },
  };
}

function pointRow(panel, { bound, point: name, direction }) {
  const [state, when] = [html("span"), html("span")];
  const verb = direction === "in" ? "heard" : "sent";
  const element = html(
    "tr",
    {},
    html("th", { scope: "row" }, bound),
    html("td", { class: "point" }, name),
    html("td", { class: "direction" }, direction),
    html("td", { class: "state" }, state),
    html("td", { class: "when" }, when),
  );
  return {
    element,
    show(point, isListed) {
      const isNever = point.t === null;
      set(element, { hidden: !isListed, "data-never": isNever, "data-down": !point.up, "data-fresh": isFresh(panel, point) });
      say(state, [point.state, !point.up && "link down"].filter(Boolean).join(", ") || "unknown");
      say(when, isNever ? `never ${verb}` : `${verb} ${ago(panel, point.t)}`);
    },
  };
}
