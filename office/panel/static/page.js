// Puts the page together for one office.

import { mountBench, mountClock } from "./bench/index.js";
import { showConnection } from "./connection.js";
import { mountDuty } from "./duty/index.js";
import { isKiosk } from "./duty/kiosk.js";
import { fill, html } from "./elements.js";
import { mountField } from "./field/index.js";
import { keepDrawn } from "./fit.js";
import { mountFrames } from "./frame/index.js";
import { mountMachine } from "./machine/index.js";
import { mountOutage } from "./outage.js";
import { Panel } from "./panel.js";
import { Territory } from "./territory.js";
import { watcher } from "./watch.js";

const part = (id) => document.getElementById(id);

function chooseOffice({ name, description, offices }) {
  const names = Object.keys(offices);
  const asked = new URLSearchParams(location.search).get("office");
  const office = names.includes(asked) ? asked : (names[0] ?? null);
  const link = (it) => {
    const query = new URLSearchParams(location.search);
    query.set("office", it);
    return html("a", { href: `?${query}`, "aria-current": it === office && "page" }, it);
  };
  fill(part("offices"), names.length > 1 ? names.map(link) : []);
  fill(part("title"), html("h1", {}, name), html("p", { class: "dim", title: description }, description));
  document.title = [office, name, "codeline"].filter(Boolean).join(" · ");
  return office;
}

const panel = await Panel.open();
const territory = new Territory(panel.network, chooseOffice(panel.network));
const view = { panel, territory, ...watcher(panel) };
const machine = mountMachine(part("machine"), view);
mountFrames(part("machine"), view);
const field = mountField(part("field"), view);
mountDuty(part("duty"), view, machine.levers);
showConnection(part("connection"), panel);
mountOutage(part("outage"), panel);
if (!isKiosk) {
  mountClock(part("clock"), panel);
  mountBench(part("bench"), panel);
  const { bridges, mode } = panel.network;
  if (bridges.length && mode === "live") part("parts").append(html("a", { href: "maintainer" }, "Maintainer"));
}
if (territory.plan) keepDrawn(panel, territory, machine, field);
