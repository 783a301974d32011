// The unattended view, `/?kiosk`: the dispatcher works the railway while no visitor does.

import { tripsOf } from "../field/trips.js";
import { complain } from "../notice.js";
import { handBack, hasDispatcher, takeOver, whoWorks } from "./who.js";

const USUAL_PATIENCE_S = 120;
const WARNING_S = 20;
const RETRY_MS = 5000;
const EMPTY_FOR_MS = 10_000;
const FITTINGS = "#machine :is(.lever, .grip, .start button, .plant .fitting, .unit .fitting)";

const asked = new URLSearchParams(location.search).get("kiosk");
export const isKiosk = asked !== null;
const patienceMs = 1000 * (Number(asked) > 0 ? Number(asked) : USUAL_PATIENCE_S);

export class Kiosk {
  #view;
  #onLeft;
  #seenAt; // when there was last a sign of a visitor
  #levers = null; // as the office last had them while a visitor was in charge
  #askedAt = -Infinity;
  #trainAt = performance.now();
  #trains = 0;

  /** `onLeft` clears away what a visitor has left on the page. */
  constructor(view, onLeft) {
    const { panel } = view;
    [this.#view, this.#onLeft] = [view, onLeft];
    // If the script is off, somebody has taken over, and may still be there.
    this.#seenAt = panel.state.office.script.on ? -Infinity : performance.now();
    document.body.classList.add("kiosk");
    const seen = () => (this.#seenAt = performance.now());
    for (const kind of ["pointerdown", "keydown", "wheel"]) addEventListener(kind, seen, { capture: true, passive: true });
    const worked = ({ target, key }) => {
      if (key === "Tab" || !target.closest?.(FITTINGS) || !panel.live) return;
      const { scriptRuns, dispatcher } = whoWorks(panel);
      if (scriptRuns || dispatcher) takeOver(panel).catch(complain);
    };
    for (const kind of ["pointerup", "keydown"]) addEventListener(kind, worked, true);
    // A browser gives the whole screen only in answer to a touch, and may refuse even then.
    addEventListener("click", () => document.fullscreenElement ?? document.documentElement.requestFullscreen?.().catch(() => {}));
  }

  /** Call it often. It gives a warning while the visitor's time is running out. */
  tend() {
    const { panel } = this.#view;
    const { office } = panel.state;
    const now = performance.now();
    if (!panel.live) return null;
    const dispatched = hasDispatcher(panel.network);
    const attended = dispatched ? office.dispatcher.on && !whoWorks(panel).script : office.script.on;
    // A visitor may be at another office's screen, where only the levers show it.
    const levers = attended ? null : JSON.stringify(Object.values(office.stations).map((station) => station.levers));
    if (levers && levers !== this.#levers && !office.script.on) this.#seenAt = now;
    this.#levers = levers;
    const leftMs = this.#seenAt + patienceMs - now;
    if (leftMs <= 0) this.#onLeft();
    if (attended) {
      if (dispatched) this.#keepTrainsComing(now);
      return null;
    }
    if (leftMs <= 0 && now > this.#askedAt + RETRY_MS) {
      this.#askedAt = now;
      handBack(panel).catch(complain);
    }
    const soon = leftMs > 0 && leftMs < Math.min(WARNING_S * 1000, patienceMs / 2);
    return soon ? `Touch the screen within ${Math.ceil(leftMs / 1000)} s to keep the levers.` : null;
  }

  /** A timetable has gaps and an end, and an empty railway is nothing to watch. */
  #keepTrainsComing(now) {
    const { panel, territory } = this.#view;
    const { trains, detectors } = panel.state.field; // a model railway has trains of its own
    if (Object.keys({ ...trains, ...detectors }).length || panel.clock.paused) this.#trainAt = now;
    if (now < this.#trainAt + EMPTY_FOR_MS) return;
    this.#trainAt = now;
    const isOpen = (joint) => territory.railway.ends[joint] === "open";
    const trips = tripsOf(territory).filter(({ from, to }) => isOpen(from) && isOpen(to));
    if (!trips.length) return;
    const { from, to } = trips[this.#trains++ % trips.length];
    const train = `extra ${1000 + (Math.floor(panel.now()) % 9000)}`;
    panel.order({ train, run: { kind: "passenger", from, to } }).catch(complain);
  }
}
