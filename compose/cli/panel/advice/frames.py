"""Advice on the levers of a tower's frame: pulls that it refused, and levers that stick."""

from collections.abc import Iterator, Sequence
from typing import Final

from compose.cli.panel.advice.holders import held_by, how_to_release
from compose.cli.panel.advice.locks import PlantLocks
from compose.cli.panel.advice.note import Note, listed, seconds
from office.frame.tappets import Tappets
from office.panel.tables import State
from protocols import events
from protocols.messages import NEVER
from protocols.track.locking import NORMAL, Lever

_DEEDS: Final = "push", "wind"
_WHY: Final = {
    "indication": "it is still on its way back",
    "lever normal": "its button stays in only while it is over",
    "lever over": "its release runs only once it is put back",
    "electric lock": "its electric lock waits for the lamps",
}


class FrameAdvice:
    def __init__(self, name: str, levers: Sequence[Lever], locks: PlantLocks) -> None:
        self.name, self.plant = name, locks.circuits.name
        self.lever_of = {throw.control: lever.name for lever in levers for throw in lever.throws}
        self._locks = locks
        self._tappets = Tappets(levers)
        self._refused: dict[str, events.Refused] = {}  # each lever's last, while it is true
        self._freed: events.Refused | None = None  # one that is true no longer, until any pull
        self._locked: set[str] = set()

    def take_event(self, event: events.Refused | events.Stroke | events.LeverLights) -> None:
        tappets = self._tappets
        if event.lever not in tappets.levers:
            return  # only in a damaged journal
        match event:
            case events.Refused(lever=name):
                self._refused[name], self._freed = event, None
                return
            case events.LeverLights(lever=name):
                (self._locked.add if event.locked else self._locked.discard)(name)
                if not event.refused:
                    self._refused.pop(name, None)
            case events.Stroke(lever=name):
                if tappets.strokes[name].toward != event.position:
                    self._refused.pop(name, None)
                    self._freed = None
                    tappets.start(name, event.position)
                if not event.part_way:
                    tappets.complete(name)
        for name, refused in list(self._refused.items()):
            if refused.wanted in _DEEDS or name in self._locked:
                continue
            if not tappets.holders(name, refused.wanted):
                self._freed = self._refused.pop(name)

    def notes(self, state: State, now_us: int) -> Iterator[Note]:
        for name, lever in self._tappets.levers.items():
            note = blank = Note("lever", name, self.plant, self.name, name)
            if refused := self._refused.get(name):
                note = self._refusal(note, refused, state, now_us)
            elif self._freed and self._freed.lever == name and name not in self._locked:
                order = {"frame": self.name, "lever": name, "pull": self._freed.wanted}
                hint = "It is free now: move it again."
                note = note._replace(wanted=self._freed.wanted, hint=hint, order=order)
            if lever.is_signal and self._tappets.strokes[name].part_way:
                note = self._stuck(note, lever)
            if note != blank:
                yield note

    def _refusal(self, note: Note, refused: events.Refused, state: State, now_us: int) -> Note:
        lever, wanted = self._tappets.levers[note.name], refused.wanted
        note = note._replace(wanted=wanted, t=refused.at_us / 1e6)
        if wanted in _DEEDS:  # the lever has not been moved since, so it is as true as it was
            return note._replace(lock=refused.lock, why=_WHY[refused.lock])
        if holders := self._tappets.holders(lever.name, wanted):
            moves = [f"{name} {position}" for name, position in holders]
            why = f"the locking needs lever{'s' * (len(moves) > 1)} {listed(moves)} first"
            return note._replace(lock="mechanical", why=why)
        if lever.is_signal:
            return note._replace(lock="indication", why=_WHY["indication"])
        held = [it for name in lever.handle for it in self._locks.on_switch(name, state, now_us)]
        if not held:  # over a code line, the frame is behind the field
            return note._replace(lock="electric lock", why=_WHY["electric lock"])
        cure = how_to_release(held)
        return held_by(note, held)._replace(hint=cure and f"{cure}.")

    def _stuck(self, note: Note, lever: Lever) -> Note:
        """A signal lever that is put back stays short of normal while its route is held."""
        routes = {lineup.route for throw in lever.throws for lineup in throw.lineups}
        timing = [lock for lock in self._locks.routes.values() if lock.timing]
        own = [lock.free_us for lock in timing if lock.route in routes]
        if not own or self._tappets.strokes[lever.name].toward != NORMAL:
            return note
        if max(own) == NEVER:
            hint = "It stops half way, for a train may be near. Wind the release under it."
            order = {"frame": self.name, "lever": lever.name, "wind": True}
            return note._replace(hint=hint, order=order)
        hint = "It stops half way until its time has run."
        return note._replace(hint=hint, until=seconds(max(own)))
