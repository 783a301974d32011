// Says which hosts are down, and why. It stays in view, and moves nothing that is above it.

import { fill, html } from "./elements.js";
import { some, timeOfRun } from "./words.js";

const MOST_TOLD = 3;

/** What some hosts run, such as `office tower; stations east, west`. */
export function membersOf(network, hosts) {
  const listed = (role) => {
    const names = hosts.flatMap((it) => network.hosts[it][`${role}s`]);
    return names.length > 0 && `${role}${names.length > 1 ? "s" : ""} ${some(names)}`;
  };
  return ["office", "station", "plant"].map(listed).filter(Boolean).join("; ");
}

export function mountOutage(element, panel) {
  panel.subscribe((changed) => {
    if (!changed.run?.hosts) return;
    const { hosts } = panel.state.run;
    const down = Object.keys(hosts).filter((it) => !hosts[it].up);
    const alike = [...Map.groupBy(down, (it) => hosts[it].lost.reason).values()];
    const untold = alike.slice(MOST_TOLD).flat();
    fill(
      element,
      alike.slice(0, MOST_TOLD).map((names) => told(panel, names)),
      untold.length > 0 && html("p", {}, `Also down: ${some(untold)}.`),
    );
  });
}

/** Of hosts that are down for the same reason. */
function told({ network, state }, names) {
  const losses = names.map((it) => state.run.hosts[it].lost);
  const since = timeOfRun(Math.min(...losses.map((it) => it.t)));
  const members = membersOf(network, names);
  const who = names.length > 1 ? `Hosts ${some(names.map(quoted))} are` : `Host ${quoted(names[0])} is`;
  return html(
    "p",
    {},
    html("b", {}, `${who} down: ${losses[0].reason}.`),
    members && ` Dead since ${since}: ${members}.`,
  );
}

const quoted = (name) => `“${name}”`;
