// What a trainman does on the ground: hand switches, selectors, and a trap's key release.

import { html, set } from "../elements.js";
import { complain } from "../notice.js";
import { openSlip } from "../slip.js";

export function switchStands({ panel, drawing }) {
  const byHand = drawing.plan.switches.filter((it) => it.kind === "hand" || it.dual_control);
  return byHand.map((it) => {
    const { x, y } = drawing.points.get(it.at);
    const style = { left: `${x * drawing.scale}px`, top: `${y * drawing.scale}px` };
    const title = `Work switch ${it.name} by hand`;
    const onclick = () => openSlip(stand, `Switch ${it.name}`, (close) => deeds(panel, it, close));
    const stand = html("button", { class: "stand", style, title, "aria-label": title, onclick });
    return stand;
  });
}

function deeds(panel, { name, lock, dual_control }, close) {
  const { position, unlocked, door, selector } = panel.state.field.switches[name];
  const deed = (words, order) =>
    html(
      "button",
      { onclick: () => panel.order({ switch: name, ...order }).then(close, complain) },
      words,
    );
  const other = position === "normal" ? "reverse" : "normal";
  const lever = selector === "hand" ? "motor" : "hand";
  const facts = [
    position ?? "open",
    lock && (unlocked ? "unlocked" : "locked"),
    dual_control && `on ${selector}`,
  ];
  return [
    html("p", { class: "dim" }, `It is ${facts.filter(Boolean).join(", and ")}.`),
    lock &&
      (door === "closed"
        ? deed("Open the lock's door", { door: "open" })
        : deed("Close the door", { door: "closed" })),
    dual_control && deed(`Turn the selector to ${lever}`, { selector: lever }),
    deed(`Throw it ${other}`, { throw: other }),
  ];
}

export function keyReleases({ panel, territory, watch }) {
  const { plan, railway } = territory;
  const isTrap = (section) => plan.sections.get(section)?.some((it) => it.dead);
  const trapped = Object.keys(railway.plants).filter((it) =>
    railway.plants[it].sections.some(isTrap),
  );
  return trapped.map((plant) => {
    const onclick = () => panel.order({ key: plant }).catch(complain);
    const title = `Frees the trap circuit at ${plant}, after a train has backed out of it`;
    const button = html(
      "button",
      { onclick, title },
      trapped.length > 1 ? `Key release, ${plant}` : "Key release",
    );
    watch(() => set(button, { disabled: !panel.live }));
    return button;
  });
}
