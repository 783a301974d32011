// Times, counts and lists, as the page writes them.

export function timeOfRun(seconds, places = 0) {
  const ms = Math.floor(seconds * 1000 + 1e-6);
  const two = (it) => String(Math.floor(it) % 60).padStart(2, "0");
  const fraction = places ? `.${String(ms % 1000).padStart(3, "0").slice(0, places)}` : "";
  return `${Math.floor(ms / 3_600_000)}:${two(ms / 60_000)}:${two(ms / 1000)}${fraction}`;
}

export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** Up to `most` names, and the number of the rest. */
export function some(names, most = 3) {
  if (names.length <= most) return names.join(", ");
  return `${names.slice(0, most - 1).join(", ")} and ${names.length - most + 1} more`;
}

export const spaced = (key) => key.replaceAll("_", " ");
