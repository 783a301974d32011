// A manipulation chart: choose a route, and it lists the levers to pull, in order.

import { fill, html, set } from "../elements.js";

/** `spaces` has the element of each lever, by name. */
export function routeChart({ panel, watch }, frame, spaces) {
  const option = (route) => html("option", { value: frame.chart.indexOf(route) }, route.title);
  const choice = html(
    "select",
    { "aria-label": "Route", onchange: () => show(panel.state) },
    html("option", { value: "" }, "Choose a route…"),
    frame.chart.map(option),
  );
  const list = html("ol", { "aria-label": "Levers of the route" });
  let shown;
  const show = ({ office }) => {
    const route = frame.chart[choice.value] ?? { levers: [], opposed: [] };
    const stands = (lever) => ({ position: "normal", ...office.frames[frame.name][lever] });
    const step = ([lever, position]) => {
      const now = stands(lever);
      return { lever, position, done: now.position === position && !now.part_way };
    };
    const inTheWay = route.opposed.map((lever) => step([lever, "normal"])).filter(({ done }) => !done);
    const isListed = ({ lever, position }) => position === "normal" && inTheWay.some((first) => first.lever === lever);
    const steps = [...inTheWay, ...route.levers.map(step).filter((later) => !isListed(later))];
    const key = JSON.stringify(steps);
    if (key === shown) return;
    shown = key;
    const next = steps.find(({ done }) => !done);
    const item = (each) =>
      html("li", { "data-done": each.done, "aria-current": each === next && "step" }, `${each.lever} ${each.position}`);
    fill(list, steps.map(item));
    for (const [lever, space] of spaces) set(space, { "data-next": lever === next?.lever });
  };
  watch(show);
  return html("div", { class: "route-chart" }, choice, list);
}
