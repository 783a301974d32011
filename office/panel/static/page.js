import { mountBench, mountClock } from "./bench/index.js";
import { Panel } from "./panel.js";

const panel = await Panel.open();
document.getElementById("connection").textContent = "";
mountClock(document.getElementById("clock"), panel);
mountBench(document.getElementById("bench"), panel);
