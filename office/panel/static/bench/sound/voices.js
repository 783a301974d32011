// The page's own sounds. They are made up, and none is a recording of real equipment.

const TONE_HZ = 1000; // as the emulated sets send
const STRIKES_PER_S = 16;
const GONG = [[1180, 1], [2710, 0.5], [4350, 0.25]]; // hertz, and strength

export class Voices {
  #context = new AudioContext();
  #pickUp = this.#made(0.05, (t) => knock(t, 1900, 170));
  #dropAway = this.#made(0.05, (t) => 0.7 * knock(t, 1150, 130));
  #bell = this.#made(1, (t) => {
    const ringing = Math.exp(-22 * (t % (1 / STRIKES_PER_S)));
    return 0.12 * ringing * GONG.reduce((sum, [hz, strength]) => sum + strength * sine(hz, t), 0);
  });
  #tone = this.#made(1, (t) => 0.08 * sine(TONE_HZ, t));

  click(up, after) {
    this.#play(up ? this.#pickUp : this.#dropAway, { after });
  }

  // Each of these gives a source, which sounds until it is stopped or runs out.
  bell() {
    return this.#play(this.#bell, { loop: true });
  }

  tone() {
    return this.#play(this.#tone, { loop: true });
  }

  speech(recording, from) {
    return this.#play(recording, { from });
  }

  async fetch(url) {
    return this.#context.decodeAudioData(await (await fetch(url)).arrayBuffer());
  }

  close() {
    this.#context.close();
  }

  #made(seconds, wave) {
    const rate = this.#context.sampleRate;
    const buffer = this.#context.createBuffer(1, Math.round(seconds * rate), rate);
    buffer.copyToChannel(Float32Array.from({ length: buffer.length }, (_, n) => wave(n / rate)), 0);
    return buffer;
  }

  #play(buffer, { after = 0, from = 0, loop = false }) {
    const source = new AudioBufferSourceNode(this.#context, { buffer, loop });
    source.connect(this.#context.destination);
    source.start(this.#context.currentTime + after, from);
    return source;
  }
}

const sine = (hz, t) => Math.sin(2 * Math.PI * hz * t);

/** An armature against its stop: a snap of noise, the ring of the spring, and the thud of the case. */
function knock(t, hz, decay) {
  const snap = (2 * Math.random() - 1) * Math.exp(-900 * t);
  return 0.25 * (snap + sine(hz, t) * Math.exp(-decay * t) + sine(hz / 8, t) * Math.exp(-110 * t));
}
