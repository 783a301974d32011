// What a code means: its steps, its senders, and what became of it. Nothing here draws.

import { isDead } from "../parts.js";
import { count, some } from "../../words.js";

const REASONS = new Map([
  ["read long", "meant short, but read long"],
  ["read short", "meant long, but read short"],
  ["invalid station call", "the steps of the call name no station"],
  ["line stayed on", "the line stayed on, and the next step never came"],
  ["line stayed off", "the line stayed off, as it does under a short or a stuck contact"],
  ["line did not follow", "its own relay did not follow its contact"],
  ["short closing step", "the closing step was cut short"],
  ["too many steps", "there were more steps than a code has"],
  ["unit is dead", "the unit went dead"],
]);

const MOST_GLOSSED = 3;

const inWords = (reason) => REASONS.get(reason) ?? reason;

/** Until the first step has ended, the kind of a code is what its senders mean it to be. */
export const kindOf = (code) => code?.kind ?? code?.senders[0]?.kind ?? null;

/** A station beyond a break keeps trying, and the office's relay knows nothing of it. */
export const isHeard = (code) => code.edges.length > 0;

/** One for each step of the frame: `{number, part, read, from, to, name, about}`. */
export function stepsOf(network, line, code) {
  const kind = kindOf(code) ?? "indication";
  const parts = line.frames[kind].steps;
  const functions = network.stations[code?.station ?? ""]?.[`${kind}s`] ?? [];
  return parts.map((part, n) => {
    const wired = part === "function" ? functions[n - parts.indexOf("function")] : null;
    const [from, to] = [code?.edges[n], code?.edges[n + 1]];
    return { number: n + 1, part, read: code?.steps[n], from, to, name: wired?.name, about: wired && about(wired) };
  });
}

function about({ means, of, value }) {
  if (means === "track") return `track ${of} occupied`;
  if (means === "switch" || means === "signal") return `${means} ${of} ${value}`;
  return { block: "block occupied", traffic: `traffic to the ${value}`, call_on: "call-on", lamp: "maintainer call", time: "time running" }[means];
}

/** The senders, those that fared alike together, and those that lasted longest first. */
export function sendersOf(code) {
  const groups = new Map();
  for (const { node, state, step, reason } of code?.senders ?? []) {
    const key = `${state} ${step} ${reason}`;
    if (!groups.has(key)) groups.set(key, { state, step, reason, nodes: [] });
    groups.get(key).nodes.push(node);
  }
  const lasted = (it) => (it.state === "dropped" ? it.step : Number.MAX_SAFE_INTEGER);
  return [...groups.values()].sort((a, b) => lasted(b) - lasted(a));
}

export function fateOf({ state, step, reason }) {
  if (state === "dropped") return `Dropped out at step ${step}: ${inWords(reason)}.`;
  return state === "sent" ? "Sent the whole code." : "Sending.";
}

export function titleOf(code) {
  if (!isHeard(code)) return `Attempt by ${some(code.senders.map((it) => it.node))}`;
  const whom = code.station ?? (code.address && `address ${code.address}`);
  const kind = kindOf(code);
  if (kind === null || !(whom || code.senders.length)) return "Disturbance";
  if (kind === "control") return whom ? `Control to ${whom}` : "Control";
  return whom ? `Indication from ${whom}` : "Indication";
}

export function storyOf(code, steps) {
  if (!code) return "No code has crossed this line yet.";
  if (!isHeard(code)) return code.outcome ? "It never reached the office." : "It has not reached the office.";
  if (code.outcome === "rejected") return `The office rejected it: ${inWords(code.reason)}.`;
  if (code.outcome === "lost") return "The office made nothing of it.";
  if (code.outcome === "whole") {
    const long = steps.filter((it) => it.name && it.read === "L");
    const names = long.map(({ name, about }) => (about && long.length <= MOST_GLOSSED ? `${name} (${about})` : name));
    if (!code.station) return "A whole code, but no station has that address.";
    return `A whole code, with ${names.join(", ") || "no function"} on.`;
  }
  const sending = code.senders.filter((it) => it.state === "sending").map((it) => it.node);
  const step = `Step ${Math.min(code.edges.length, steps.length)} of ${steps.length}`;
  if (sending.length > 1) return `${step}: ${count(sending.length, "unit")} are sending at once.`;
  return `${step}: ${sending[0] ?? "no emulated unit"} is sending.`;
}

/** How the line stands now, whichever code is shown: a list of `[words, trouble]`. */
export function standingOf(panel, line) {
  const { state } = panel;
  const { contacts, relays } = state.line.now[line.name];
  const stations = line.units.slice(1);
  const where = (part, key) => stations.filter((name) => state[part].stations[name][key]);
  const coding = Object.values(state.codes[line.name]).findLast(isHeard)?.outcome === null;
  const holding = line.units.filter((_, n) => contacts[n] === "1");
  const down = stations.filter((_, n) => relays[n + 1] === "0");
  const listed = (words, names, trouble) => names.length > 0 && [`${words} ${some(names)}`, trouble];
  const off = relays[0] === "0";
  return [
    coding ? ["A code is on the line", false] : [off ? "The line is off" : "The line is at rest", off],
    !coding && off && listed("Held off by", holding, true),
    !coding && !off && listed("Relay down at", down, true),
    listed("Dead:", line.units.filter((name, n) => isDead(panel, line, { name, n })), true),
    listed("No answer from", where("office", "no_answer"), true),
    listed("Cut out:", where("field", "cutout"), true),
    listed("News waiting at", where("field", "start"), false),
  ].filter(Boolean);
}
