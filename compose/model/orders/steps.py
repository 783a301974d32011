"""A step: the keys of one order or of several, side by side, as people write them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Final, Self, get_args

from pydantic import ValidationError, create_model, model_validator

from codeline.entry import Entry
from codeline.quantities import Duration
from compose.model.flaw import Flaw
from compose.model.orders import levers, line, railway, telephone
from compose.model.orders.base import SUBJECTS, Inventory, Order
from compose.model.orders.script import TurnScript

# The orders of one step are carried out in this order.
FaultOrder = line.Clear | line.PutFault
PhoneOrder = (
    telephone.Uncouple | telephone.Couple | telephone.Hook | telephone.Talk | telephone.Call
) | telephone.Say
TrainOrder = railway.StartTrain | railway.Withdraw | railway.Go | railway.Flag | railway.Heedless
HandOrder = railway.Press | railway.Door | railway.Selector | railway.Throw
LeverOrder = levers.Pull | levers.Push | levers.Wind
RouteOrder = railway.TurnKey | railway.Release
RailwayAction = TrainOrder | HandOrder | LeverOrder | RouteOrder | railway.Dispatch
Action = PhoneOrder | line.Cancel | RailwayAction | line.Send | line.Set
RailwayExpectation = (
    railway.ExpectTrain | railway.ExpectSwitch | railway.ExpectSignal | railway.ExpectSection
) | (railway.ExpectRelay | railway.ExpectButton | levers.ExpectLever)
Expectation = (
    line.ExpectIndications | line.ExpectControls | telephone.ExpectPhone | RailwayExpectation
)
AnyOrder = TurnScript | FaultOrder | Action | Expectation

# Release 0.1 wrote its keys in this order, and the digests of its experiments depend on that.
_FIRST_KEYS: Final = """
    train run go flag heedless switch door selector throw signal section relay button press lever
    frame pull push wind wait key dispatcher phone hook call say talk couple uncouple station send
    set expect expect_field cancel fault clear
""".split()  # noqa: SIM905


class Step(Entry):
    kinds: ClassVar[tuple[type[Order], ...]] = ()

    @classmethod
    def about(cls) -> dict[str, str]:
        found = {key: text for kind in cls.kinds for key, text in kind.about().items()}
        return found | super().about()

    @classmethod
    def salvage(cls, written: Mapping[str, Any]) -> "Step":
        """What is well formed in a step that is not, so that all its flaws are told at once."""
        kept = {key: name for key in SUBJECTS if isinstance(name := written.get(key), str)}
        for kind in _kinds_given(cls.kinds, frozenset(written)):
            with suppress(ValidationError):
                own = {key: written[key] for key in kind.model_fields if key in written}
                kept |= vars(kind.model_validate(own))
        return cls.model_construct(None, **kept)

    @property
    def orders(self) -> list[AnyOrder]:
        given = self._given()
        return [
            kind.model_construct(**{key: given[key] for key in given.keys() & kind.model_fields})
            for kind in _kinds_given(self.kinds, frozenset(given))
        ]

    def flaws(self, inventory: Inventory) -> Iterator[Flaw]:
        """What keeps it from fitting the network."""
        for key, name in self._given().items():
            if key in SUBJECTS:
                yield from inventory.look_up(key, SUBJECTS[key], name)
        for order in self.orders:
            if isinstance(order, railway.RailwayOrder) and not inventory.has_railway:
                keys = _needed(type(order))
                key = next((key for key in keys if key in SUBJECTS), keys[0])
                yield Flaw((key,), f"'{key}' needs a railway", "Add 'railway' to the file.")
            else:
                yield from order.flaws(inventory)

    def _given(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None}

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        given = self._given().keys()
        subjects = [key for key in SUBJECTS if key in given]
        if len(subjects) > 1:
            first, second = (SUBJECTS[key] for key in subjects[:2])
            raise ValueError(f"this names a {first} and a {second}. Give each a step of its own.")
        for key in given:
            wanted = [_subject(kind) for kind in self.kinds if key in kind.model_fields]
            if wanted and wanted[0] and given.isdisjoint(wanted):
                noun = SUBJECTS[wanted[0]]
                raise ValueError(f"'{wanted[0]}' is missing. Say which {noun} this is for.")
        if not _kinds_given(self.kinds, frozenset(given)):
            subject = subjects[0] if subjects else "station"
            kinds = (kind for kind in self.kinds if _subject(kind) == subject)
            *verbs, last = (key for kind in kinds for key in _needed(kind) if key != subject)
            choices = f"{', '.join(verbs)} or {last}" if verbs else last
            raise ValueError(f"nothing is to be done. Add {choices}.")
        return self


@cache
def _needed(kind: type[Order]) -> list[str]:
    return [key for key, field in kind.model_fields.items() if field.is_required()]


def _subject(kind: type[Order]) -> str | None:
    return next((key for key in _needed(kind) if key in SUBJECTS), None)


@cache
def _kinds_given(kinds: tuple[type[Order], ...], keys: frozenset[str]) -> list[Any]:
    return [kind for kind in kinds if keys.issuperset(_needed(kind))]


def _step_of(orders: Any) -> type[Step]:
    """A step that has every key of these orders, each optional."""
    kinds = get_args(orders)
    fields = {key: field for kind in kinds for key, field in kind.model_fields.items()}
    keys = dict.fromkeys(key for key in (*_FIRST_KEYS, *fields) if key in fields)
    optional: Any = {key: (fields[key].rebuild_annotation() | None, None) for key in keys}
    step: type[Step] = create_model("Step", __base__=Step, __module__=__name__, **optional)
    step.kinds = kinds
    return step


if TYPE_CHECKING:
    _Scripted = Step
    _Live = Step
else:
    _Scripted = _step_of(Action | Expectation)
    _Live = _step_of(AnyOrder)


class ScriptStep(_Scripted):
    at: Duration
    """When, such as 5 s."""
    story: str | None = None
    """What is going on, in your own words. The panel shows it until the next step that has one."""


class LiveStep(_Live):
    """What can be done to a network that is up."""
