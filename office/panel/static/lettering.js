// Names are measured, never guessed at: the font is whichever the user's computer has.

const LONGEST = 24;
const ruler = new OffscreenCanvas(1, 1).getContext("2d");
const tokens = getComputedStyle(document.documentElement);
const FAMILIES = { sans: tokens.getPropertyValue("--sans"), mono: tokens.getPropertyValue("--mono") };

export const shortened = (text, most = LONGEST) =>
  [...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text;

export function textWidth(text, size, { weight = 700, family = "sans" } = {}) {
  ruler.font = `${weight} ${size}px ${FAMILIES[family]}`;
  return ruler.measureText(text).width;
}

/** As much of the text as fits in `room` pixels. */
export function fitted(text, room, size, face) {
  let most = LONGEST;
  while (most > 1 && textWidth(shortened(text, most), size, face) > room) most--;
  return shortened(text, most);
}
