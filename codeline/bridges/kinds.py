"""The kinds of bridge that a compose file may have."""

from typing import Annotated

from pydantic import Field

from codeline.bridges.cmri.entry import CmriEntry
from codeline.bridges.mqtt.entry import MqttEntry

AnyBridge = Annotated[MqttEntry | CmriEntry, Field(discriminator="kind")]
