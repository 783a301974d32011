// A journal's train graph and pen recorder, as the server draws them.

import { fill, html } from "../../elements.js";
import { sentence } from "../../panel.js";
import { choice, labelled } from "../parts.js";

export function records(panel) {
  const { plants } = panel.network.railway;
  const names = Object.keys(plants).sort((a, b) => plants[b].signals.length - plants[a].signals.length);
  const paper = html("div");
  const plant = choice(names, { onchange: () => thread() });
  const thread = () => fill(paper, sheet("Pen recorder", `api/pens.svg?plant=${encodeURIComponent(plant.value)}`));
  const figure = (title, control, content) => html("div", {}, html("header", {}, html("h3", {}, title), control), content);
  return html(
    "div",
    { class: "records" },
    figure("Train graph", null, sheet("Train graph", "api/graph.svg")),
    names.length > 0 && figure("Pen recorder", names.length > 1 && labelled("Plant", plant), thread()),
  );
}

function sheet(alt, src) {
  const link = html("a", { href: src, target: "_blank", title: "Open at full size" });
  async function explain() {
    const refusal = await fetch(src).then((it) => it.json()).catch(() => null);
    const cause = refusal?.problems?.[0].cause ?? "it could not be drawn";
    link.replaceWith(html("p", { class: "dim" }, sentence(cause)));
  }
  return fill(link, html("img", { loading: "lazy", src, alt, onerror: explain }));
}
