// A slip of paper beside whatever was clicked, with a few things that can be done to it.

import { html } from "./elements.js";

const EDGE = 8;

/** `contents(close)` gives its children. Escape, or a click elsewhere, puts it away. */
export function openSlip(anchor, title, contents) {
  const slip = html("div", {
    class: "slip card",
    popover: "auto",
    role: "dialog",
    "aria-label": title,
  });
  slip.append(html("h3", {}, title), ...contents(() => slip.hidePopover()).filter(Boolean));
  slip.addEventListener("toggle", ({ newState }) => newState === "closed" && slip.remove());
  document.body.append(slip);
  anchor.focus({ preventScroll: true }); // so that the focus comes back to it
  slip.showPopover();
  const { left, width, top, bottom } = anchor.getBoundingClientRect();
  const x = Math.min(left + (width - slip.offsetWidth) / 2, innerWidth - slip.offsetWidth - EDGE);
  const fitsBelow = bottom + slip.offsetHeight + EDGE < innerHeight;
  const y = fitsBelow ? bottom + 4 : top - slip.offsetHeight - 4;
  slip.style.left = `${scrollX + Math.max(x, EDGE)}px`;
  slip.style.top = `${scrollY + Math.max(y, EDGE)}px`;
  slip.querySelector("input, select, button")?.focus({ preventScroll: true });
}
