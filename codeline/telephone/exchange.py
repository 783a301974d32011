"""A run's telephones: their hooks and buttons, their bells and lamps, and who is listening.

A voice-frequency relay is worked out only while some set on its circuit is making a sound, and
until it has fallen back. So telephones that nobody uses cost a run no rounds, and no numpy.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Final, NamedTuple

from codeline.circuit import Load
from codeline.faults.board import FaultBoard
from codeline.faults.telephone import FailedFilter, ShortedCapacitor
from codeline.hub import Hub, Turn
from codeline.records import Contacts, Record
from codeline.telephone.entries import LONGEST_SOUND_S, Speech
from codeline.telephone.figures import RATE, SAMPLE_US, SET_OHM
from codeline.telephone.pair import Drop, Pair, Scene
from codeline.telephone.plan import Plan
from codeline.telephone.sets import Sound, TelephoneSet
from protocols import events
from protocols.messages import NEVER

if TYPE_CHECKING:
    from codeline.telephone.ear import Ear
    from codeline.telephone.relay import VoiceFrequencyRelay

_LOOK_US: Final = 100_000  # how often a relay that is awake is looked at: five of its blocks


class Earshot(NamedTuple):
    """What surrounds a set from one sample on: all that an `Ear` elsewhere needs."""

    phone: str
    sample: int
    scene: Scene
    sounds: Mapping[str, Sound]


class Exchange:
    def __init__(self, plan: Plan, hub: Hub, faults: FaultBoard) -> None:
        self.sets = {name: TelephoneSet(*it) for name, it in plan.sets.items()}
        self.coupled = {name for name, it in plan.couplings.items() if it.coupled}
        self._plan, self._hub, self._faults = plan, hub, faults
        # Each is told of every change at a lifted set, down to its being hung up.
        self.watchers: list[Callable[[Earshot], None]] = []
        self.lifted: list[str] = []  # as the watchers were last told
        self._ears: list[Ear] = []
        self._awake: set[str] = set()  # the sets whose relays are
        self._shorted: set[str] = set()
        self._loading: set[str] = set()
        self._call_lamps: dict[tuple[str, str], list[str]] = {}
        for name, (_, entry) in plan.sets.items():
            if lamp := entry.call_lamp:
                self._call_lamps.setdefault((lamp.station, lamp.control), []).append(name)
        if self.sets:
            hub.listeners.append(self._listen)
            faults.watchers.append(self._see_faults)

    def couple(self, name: str, coupled: bool) -> None:
        if coupled != (name in self.coupled):
            self.coupled ^= {name}
            self._hub.report(events.Coupling(name, _state(coupled)))
        self._follow_sounds()

    def hook(self, name: str, state: events.OnOff) -> None:
        phone = self.sets[name]
        if phone.off_hook != (state == "off"):
            phone.off_hook = not phone.off_hook
            self._hub.report(events.Hook(phone.line, name, state))
            self._load_lines()
            if phone.entry.has_bell:
                self._ring(name, phone.bell)
        self._follow_sounds()

    def talk(self, name: str, pressed: bool) -> None:
        self.sets[name].talk_until_us = NEVER if pressed else 0
        self._hub.report(events.Talk(self.sets[name].line, name, _state(pressed)))
        self._follow_sounds()

    def call(self, name: str, length_us: int) -> None:
        phone = self.sets[name]
        phone.calling_until_us = self._hub.now_us + length_us
        self._hub.at(phone.calling_until_us, Turn.SCRIPT, self._tell_ears)
        self._hub.report(events.Call(phone.line, name, length_us / 1e6, phone.off_hook))
        self._follow_sounds()

    def say(self, name: str, speech: Speech, talk: bool | None, follow: bool = False) -> None:
        """`talk` is how push-to-talk has just been set. Without it, it is held for the speech."""
        phone, pcm = self.sets[name], speech.samples
        if follow and phone.speech and phone.speech.pcm:
            unsaid = phone.speech.pcm[2 * (self._now - phone.speech.start) :]
            pcm = (unsaid + pcm)[: 2 * RATE * LONGEST_SOUND_S]
        phone.speech = Sound(self._now, pcm)
        phone.speech_until_us = self._hub.now_us + len(pcm) // 2 * SAMPLE_US
        if talk is None:
            phone.talk_until_us = max(phone.talk_until_us, phone.speech_until_us)
        self._hub.at(phone.speech_until_us, Turn.SCRIPT, self._tell_ears)
        seconds, on_line = len(speech.samples) // 2 / RATE, phone.off_hook and talk is not False
        self._hub.report(events.Speech(phone.line, name, speech.name, seconds, on_line))
        self._follow_sounds()

    def shown(self, name: str) -> dict[str, bool]:
        return {"bell": self.sets[name].bell, "lamp": self.sets[name].lamp}

    def attach(self, name: str, tap: bool) -> "Ear":
        """Listen at a set from now on."""
        from codeline.telephone.ear import Ear

        self._ears.append(Ear(name, tap, self._now, *self._surroundings(name)))
        return self._ears[-1]

    def watch(self, watcher: Callable[[Earshot], None]) -> None:
        """Add a watcher, and tell it of the sets that are lifted already."""
        self.watchers.append(watcher)
        self._tell_ears()

    def warm_up(self) -> None:
        """Do now what would make the first call late. It leaves no mark on the run."""
        for name, it in self.sets.items():
            if it.entry.has_bell:
                from codeline.telephone.relay import BLOCK, VoiceFrequencyRelay

                VoiceFrequencyRelay().feed(self.attach(name, tap=True).take(self._now + BLOCK))
                self._ears.pop()

    @property
    def _now(self) -> int:
        return self._hub.now_us // SAMPLE_US

    def _follow_sounds(self) -> None:
        """Wake the relay of each bell that a sound now reaches."""
        self._tell_ears()
        for name, phone in self.sets.items():
            if phone.entry.has_bell and name not in self._awake and self._surroundings(name)[1]:
                self._wake(name)

    def _wake(self, name: str) -> None:
        from codeline.telephone.relay import VoiceFrequencyRelay

        self._awake.add(name)
        self._look_later(name, self.attach(name, tap=True), VoiceFrequencyRelay())

    def _look_later(self, name: str, ear: "Ear", relay: "VoiceFrequencyRelay") -> None:
        at_us = self._now * SAMPLE_US + _LOOK_US
        self._hub.at(at_us, Turn.SCRIPT, partial(self._look, name, ear, relay))

    def _look(self, name: str, ear: "Ear", relay: "VoiceFrequencyRelay") -> None:
        relay.feed(ear.take(self._now))
        self._ring(name, relay.up)
        if relay.pull or self._surroundings(name)[1]:
            self._look_later(name, ear, relay)
        else:
            self._awake.remove(name)
            self._ears.remove(ear)

    def _ring(self, name: str, ringing: bool) -> None:
        """The bell follows the relay. The lamp sticks until the receiver is lifted."""
        it = self.sets[name]
        if it.bell != ringing:
            it.bell = ringing
            self._hub.report(events.Bell(it.line, name, _state(ringing)))
        self._light(name, ringing or (it.lamp and not it.off_hook))

    def _light(self, name: str, lit: bool) -> None:
        if self.sets[name].lamp != lit:
            self.sets[name].lamp = lit
            self._hub.report(events.Lamp(self.sets[name].line, name, _state(lit)))

    def _listen(self, record: Record) -> None:
        if type(record) is Contacts:
            self._tell_ears()
        elif type(record) is events.Control:
            for name in self._call_lamps.get((record.station, record.name), ()):
                # Not at once, or later listeners would see the lamp before its control.
                self._hub.at(record.at_us, Turn.SCRIPT, partial(self._light, name, record.value))

    def _see_faults(self) -> None:
        present = self._faults.present()
        self._shorted = {it.phone for it in present if isinstance(it, ShortedCapacitor)}
        self._load_lines()
        self._tell_ears()

    def _load_lines(self) -> None:
        loading = {name for name in self._shorted if self.sets[name].off_hook}
        for name in sorted(loading ^ self._loading):
            it = self.sets[name]
            load = Load(it.entry.mile, SET_OHM) if name in loading else None
            self._faults.load(it.line, f"telephone {name}", load)
        self._loading = loading

    def _tell_ears(self) -> None:
        for ear in self._ears:
            ear.change(self._now, *self._surroundings(ear.listener))
        for watcher in self.watchers:
            for name, phone in self.sets.items():
                if phone.off_hook or name in self.lifted:
                    watcher(Earshot(name, self._now, *self._surroundings(name)))
        if self.watchers:
            self.lifted = [name for name, phone in self.sets.items() if phone.off_hook]

    def _surroundings(self, listener: str) -> tuple[Scene, Mapping[str, Sound]]:
        """The voice circuit that a set is on, and the sounds that are going into it."""
        hub, plan = self._hub, self._plan
        lines = plan.through(self.sets[listener].line, self.coupled)
        unfiltered = [0] * len(hub.lines)
        for armed in self._faults.armed:
            if armed.on and isinstance(armed.fault, FailedFilter):
                unfiltered[armed.line] |= armed.bit
        sets = {name: it for name, it in self.sets.items() if it.line in lines}
        pairs = tuple(
            Pair(
                line.name,
                plan.wires[line.name],
                line.circuit,
                line.contacts,
                mask,
                line.battery_reversed,
            )
            for line, mask in zip(hub.lines, unfiltered, strict=True)
            if line.name in lines
        )
        drops = tuple(
            Drop(
                name,
                (it.line, it.entry.mile),
                it.entry.has_bell,
                it.off_hook,
                name in self._loading,
            )
            for name, it in sets.items()
        )
        couplings = tuple(
            tuple(it.joins.items())
            for name, it in plan.couplings.items()
            if name in self.coupled and it.joins.keys() <= lines
        )
        sounds = {name: sound for name, it in sets.items() if (sound := it.sound(hub.now_us))}
        return Scene(pairs, drops, couplings), sounds


def _state(on: bool) -> events.OnOff:
    return "on" if on else "off"
