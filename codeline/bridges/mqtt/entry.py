"""An MQTT bridge, as a compose file gives it."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Final, Literal, Self, cast

from pydantic import AfterValidator, Field, field_validator, model_validator

from codeline.bridges.entry import LOOPBACK, Address, Binding, BridgeEntry
from codeline.entry import Entry, Name
from protocols.track.aspects import Aspect

_THINGS: Final = ("turnout", "sensor", "light", "mast")
_NAME: Final = re.compile(r"\{(name|0)\}")  # JMRI's own templates have {0}


def _check_topic(text: str) -> str:
    if found := re.search("[+#]", text):
        raise ValueError(f"'{text}' has a {found[0]}, which is a wildcard in MQTT. Take it out.")
    if not text.isprintable() or len(text) > 1000:
        raise ValueError("a broker would refuse this topic. Keep it short, and to plain text.")
    return text


def _check_variable(name: str) -> str:
    # It is not quoted: what stands here by mistake is likely to be the password itself.
    if not re.fullmatch("[A-Z_][A-Z0-9_]*", name):
        raise ValueError(
            "this is not the name of an environment variable. "
            "Give one in capitals, such as MQTT_PASSWORD, and put the password in that."
        )
    return name


def _check_template(text: str) -> str:
    if not _NAME.search(text):
        raise ValueError(f"'{text}' has no place for the name. Put {{name}} in it.")
    return text


def _check_aspect(name: str) -> str:
    if ";" in name:
        raise ValueError(f"'{name}' has a semicolon, which ends the aspect in JMRI. Take it out.")
    return name


Topic = Annotated[str, AfterValidator(_check_topic)]
Template = Annotated[Topic, AfterValidator(_check_template)]
AspectName = Annotated[Name, AfterValidator(_check_aspect)]
TopicName = Annotated[Name, AfterValidator(_check_topic)]


class AspectNames(Entry):
    """What a mast's signal system calls each aspect."""

    stop: AspectName | None = None
    stop_and_proceed: AspectName | None = None
    restricting: AspectName | None = None
    approach: AspectName | None = None
    medium_approach: AspectName | None = None
    approach_medium: AspectName | None = None
    medium_clear: AspectName | None = None
    clear: AspectName | None = None


class Templates(Entry):
    """The topics of each kind of point, after the prefix. {name} stands for the point's name."""

    turnout: Template = "track/turnout/{name}"
    turnout_state: Template | None = None
    """Where a turnout reports how it lies; by default, on its own topic."""
    sensor: Template = "track/sensor/{name}"
    light: Template = "track/light/{name}"
    mast: Template = "track/signalmast/{name}"


class Watch(Entry):
    """Another client's last will. While that client is lost, the link is down."""

    topic: Topic = Field(min_length=1)
    """What follows the prefix, such as JMRI's track/$state."""
    lost: Name = "lost"
    """The payload of its will."""
    back: Name | None = None
    """What it says there when it is back. Without this, any new message shows that it is."""

    @model_validator(mode="before")
    @classmethod
    def _from_topic(cls, data: Any) -> Any:
        return {"topic": data} if isinstance(data, str) else data


class MqttBinding(Binding):
    turnout: TopicName | None = None
    """True is THROWN, and false CLOSED. For JMRI's MT25, the name is 25."""
    sensor: TopicName | None = None
    """True is ACTIVE, and false INACTIVE."""
    light: TopicName | None = None
    """True is ON, and false OFF."""
    mast: TopicName | None = None
    """A signal mast, which is sent the name of the signal's aspect."""
    aspects: AspectNames | None = None
    """That mast's own names, in place of the bridge's."""
    topic: Topic | None = Field(None, min_length=1)
    """What follows the prefix, if not track/turnout/NAME and the like."""

    @model_validator(mode="after")
    def _check_thing(self) -> Self:
        if sum(getattr(self, thing) is not None for thing in _THINGS) != 1:
            cure = "Give one of turnout, sensor, light and mast."
            raise ValueError(f"it must be on one thing. {cure}")
        if self.mast and not self.signal:
            raise ValueError("a mast shows a signal's aspect. Bind it to a 'signal'.")
        for key in ("shows", "head", "invert") if self.mast else ("aspects",):
            if getattr(self, key):
                raise ValueError(f"'{key}' is not for a {self.thing}. Take it out.")
        if self.sensor and self.switch and not self.detects:
            cure = "Add 'detects': normal, reverse or both."
            raise ValueError(f"a sensor cannot throw a switch. {cure}")
        return self

    @property
    def thing(self) -> str:
        return next(thing for thing in _THINGS if getattr(self, thing) is not None)

    @property
    def is_mast(self) -> bool:
        return self.mast is not None


class Tls(Entry):
    """Files are found from the folder in which `codeline up` is run."""

    ca: str | None = None
    """The PEM file of the authority that signed the broker's certificate, if not a public one."""
    certificate: str | None = None
    """Our own, for a broker that asks for one."""
    key: str | None = None
    """Its key, unencrypted, if that is in another file."""

    @model_validator(mode="after")
    def _check_key(self) -> Self:
        if self.key and not self.certificate:
            raise ValueError("there is a key but no certificate. Add 'certificate'.")
        return self


class MqttEntry(BridgeEntry):
    """Turnouts, sensors, lights and masts on an MQTT broker."""

    kind: Literal["mqtt"]
    bindings: tuple[MqttBinding, ...]
    """What is on each turnout, sensor, light and mast."""
    host: str = Field(LOOPBACK, min_length=1)
    """The broker's name or address."""
    port: int | None = Field(None, ge=1, le=65535)
    """By default 1883, or 8883 with TLS."""
    prefix: Topic = ""
    """Goes in front of every topic, just as it is written. Older JMRI has /trains/."""
    topics: Templates | None = None
    """For topics that are not JMRI's usual ones."""
    aspects: AspectNames | None = None
    """For masts that do not have the usual names: Stop, Approach, Clear and so on."""
    watch: tuple[Watch, ...] | None = None
    """The last wills of the clients that work the layout."""
    will: Topic | None = Field(None, min_length=1)
    """Where codeline says that it is up, stopped or lost. For a railway, codeline/state."""
    username: Name | None = None
    password_env: Annotated[str, AfterValidator(_check_variable)] | None = None
    """The environment variable that holds the password."""
    tls: Tls | None = None
    """Use TLS; {} if the broker's certificate is from a public authority."""

    @field_validator("watch", mode="before")
    @classmethod
    def _as_list(cls, watch: Any) -> Any:
        return [watch] if isinstance(watch, str | dict) else watch

    @model_validator(mode="after")
    def _check_broker(self) -> Self:
        if self.password_env and not self.username:
            raise ValueError("there is a password but no user. Add 'username'.")
        try:
            Address.read(str(self.address))
        except ValueError:
            raise ValueError("'host' is not a host. Give a bare name, and 'port' apart.") from None
        return self

    @property
    def address(self) -> Address:
        return Address(self.host, self.port or (8883 if self.tls else 1883))

    @property
    def where(self) -> str:
        return str(self.address)

    @property
    def will_topic(self) -> str | None:
        bound = any(binding.outdoors or binding.plant for binding in self.bindings)
        return self.prefix + (self.will or "codeline/state") if self.will or bound else None

    def point(self, binding: MqttBinding) -> str:
        """Its topic, after the prefix."""
        templates, thing = self.topics or Templates(), binding.thing
        reported = templates.turnout_state if thing == "turnout" and not binding.outward else None
        template: str = reported or getattr(templates, thing)
        return binding.topic or _NAME.sub(lambda _: getattr(binding, thing), template)

    def whole_point(self, binding: Any) -> str:
        return self.prefix + self.point(binding)

    def aspect_name(self, binding: MqttBinding, aspect: Aspect) -> str | None:
        if names := binding.aspects or self.aspects:
            return cast(str | None, getattr(names, aspect))
        return aspect.replace("_", " ").title().replace("And", "and")

    def flaws(self) -> Iterator[tuple[int, str, str]]:
        own = {self.will_topic, *(self.prefix + watch.topic for watch in self.watch or ())}
        for index, binding in enumerate(self.bindings):
            if (topic := self.whole_point(binding)) in own:
                yield index, f"{topic} is the topic of a last will", "Choose another."
            elif topic.startswith("$"):
                yield index, "topics that begin with $ are kept for the broker", "Take it out."
                return
