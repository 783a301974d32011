// A siding has no lamp, so the dispatcher plugs a token into it to remember which train is there.

import { html, say, set } from "../elements.js";
import { complain } from "../notice.js";
import { openSlip } from "../slip.js";

export function tokenJacks({ panel, drawing, territory, watch }) {
  const { stretches } = territory.railway;
  const inSidings = drawing.plan.pieces.filter((it) => stretches[it.stretch]?.siding);
  return [...Map.groupBy(inSidings, (it) => it.stretch)].map(([place, pieces]) => {
    // Beside the lamp, in a siding that has a track circuit.
    const { x, y } = drawing.along(
      drawing.widest(pieces),
      stretches[place].sections.length ? 0.2 : 0.5,
    );
    const style = { left: `${x * drawing.scale}px`, top: `${y * drawing.scale}px` };
    const token = html("span");
    const jack = html(
      "button",
      { class: "jack", style, onclick: () => ask(panel, jack, place) },
      token,
    );
    watch(({ office }) => {
      const text = office.tokens[place] ?? "";
      const title = `Token for siding ${place}: ${text || "none"}`;
      set(jack, { "aria-label": title, title });
      say(token, text);
    });
    return jack;
  });
}

function ask(panel, jack, place) {
  openSlip(jack, "Token", (close) => {
    const there = panel.state.office.tokens[place];
    const input = html("input", {
      value: there,
      maxlength: 20,
      size: 12,
      "aria-label": "Train",
      placeholder: "Train",
    });
    const put = (text) => panel.token(place, text).then(close, complain);
    const onsubmit = (event) => {
      event.preventDefault();
      put(input.value.trim() || "train");
    };
    const out = there && html("button", { type: "button", onclick: () => put(null) }, "Take out");
    return [html("form", { onsubmit }, input, html("button", {}, "Put in"), out)];
  });
}
