// What one office works: its stations, its plants, and its part of the track plan.

import { Plan } from "./track/plan.js";

export const named = (table) => Object.entries(table).map(([name, it]) => ({ name, ...it }));

/** A station's controls or indications, less the skipped steps. */
export const functionsOf = (station, kind) =>
  station[kind]
    .filter(Boolean)
    .map((it) => ({ ...it, station: station.name, plant: station.plant }));

export class Territory {
  constructor(network, office) {
    const { railway } = network;
    const stations = named(network.stations);
    const plantsOf = (some) => new Set(some.map((it) => it.plant).filter((it) => it !== null));
    this.office = office;
    this.railway = railway;
    this.lines = network.offices[office]?.lines ?? [];
    this.stations = stations.filter((it) => it.office === office);
    this.plain = this.stations.filter((it) => it.plant === null);
    this.plants = plantsOf(this.stations);
    this.whole = railway && planOf(railway);
    const others = plantsOf(stations.filter((it) => it.office !== office));
    // Null for an office that has no part in the railway.
    this.plan = !others.size
      ? this.whole
      : this.plants.size
        ? this.whole.part(this.plants, others)
        : null;
    const wired = this.stations.filter((it) => it.plant !== null);
    this.indications = wired.flatMap((it) => functionsOf(it, "indications"));
  }

  /** The plants of a place are named `place.left`, `place.right` and so on. */
  get places() {
    const plants = new Set(this.plan.signals.map((it) => it.plant).filter((it) => it !== null));
    return Map.groupBy(plants, (it) => it.replace(/(?<=.)\.[^.]*$/, ""));
  }

  /** The derails and movable frogs, which the plan leaves out since they have no legs. */
  get legless() {
    return named(this.railway.switches).filter((each) => !each.normal && this.plan.joints.has(each.at));
  }

  /** Where the track leaves the drawing: at an open end, round an oval, or for another office's plant. */
  get ends() {
    const beyond = (joint) =>
      this.whole.signalsAt.get(joint)?.find((it) => it.plant !== null)?.plant;
    return this.plan.ends
      .filter(({ joint }) => !this.plan.buffers.includes(joint))
      .map((it) => ({
        ...it,
        name: it.joint in this.railway.ends ? this.whole.endName(it.joint) : `to ${beyond(it.joint)}`,
      }));
  }

  /** The piece on which a track, block or traffic indication is shown, if this plan has it. */
  pieceFor({ means, of, value, plant }, drawing) {
    let section = of;
    if (means !== "track") {
      const { sections, left } = this.railway.stretches[of];
      const fromLeft = (this.plan.signalsAt.get(left) ?? []).some((it) => it.plant === plant);
      if (means === "traffic") section = sections.at(fromLeft ? 0 : -1);
      else if (this.railway.coded) section = sections.at(value === "right" ? 0 : -1);
      else section = sections[Math.floor((sections.length - 1) / 2)];
    }
    return drawing.widest(this.plan.sections.get(section) ?? []);
  }
}

function planOf({ pieces, switches, signals, crossings, ends, joins, compression }) {
  return new Plan({
    pieces,
    joins,
    compression,
    switches: named(switches).filter((it) => it.normal), // a derail or a frog has no legs
    signals: named(signals),
    crossings: Object.entries(crossings).map(([name, at]) => ({ name, at })),
    buffers: Object.keys(ends).filter((joint) => ends[joint] === "buffer"),
  });
}
