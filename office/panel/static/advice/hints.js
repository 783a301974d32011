// Hints know the field, which a real machine does not, so they can be switched off.

import { html, set } from "../elements.js";
import { some } from "../words.js";

const KEY = "codeline.hints";

function remembered() {
  try {
    return localStorage.getItem(KEY) !== "off";
  } catch {
    return true; // the browser keeps nothing for this page
  }
}

let isOn = remembered();

export function hintsToggle({ refresh }) {
  const turn = () => {
    isOn = !isOn;
    set(button, { "aria-checked": String(isOn) });
    refresh();
    try {
      localStorage.setItem(KEY, isOn ? "on" : "off");
    } catch {
      // It then lasts until the page is closed.
    }
  };
  const title = "Hints know the field. The lamps show only what the office knows.";
  const button = html(
    "button",
    { class: "fitting", role: "switch", "aria-label": "Hints", "aria-checked": String(isOn), title, onclick: turn },
    html("span", { class: "bat" }),
    html("span", {}, "hints"),
  );
  return button;
}

/** The rows of `field.advice` that the machine may show. A frame's own refusals are no secret. */
export function advice({ field, office }) {
  const rows = Object.values(field.advice).filter((row) => isOn || row.kind === "lever");
  const wantsHints = isOn && !office.dispatcher.on; // the dispatcher needs no telling
  return rows
    .map((row) => (wantsHints ? row : { ...row, hint: null, order: null }))
    .filter((row) => row.why || row.hint);
}

/** A train takes signal after signal, and each has the same hint. Only the latest is spelt out. */
export function withoutRepeats(rows) {
  const [latest, ...earlier] = rows.filter((row) => row.spent !== null).sort((a, b) => b.spent - a.spent);
  if (!earlier.length) return rows;
  const levers = some(earlier.map((row) => row.frame_lever ?? row.name), 4);
  const hint = `${latest.hint} Also to be put back: ${levers}.`;
  return rows.filter((row) => !earlier.includes(row)).map((row) => (row === latest ? { ...row, hint } : row));
}

/** Rings a lever or a button for as long as there is a note about it. */
export function ring({ watch }, element, isAbout) {
  watch((state) => {
    const rows = advice(state).filter(isAbout);
    const kind = rows.some((row) => row.why) ? "refused" : rows.length > 0 && "hint";
    set(element, { "data-advice": kind });
  });
  return element;
}
