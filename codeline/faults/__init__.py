"""Faults: small typed records that act on wires, contacts and relays, never on decoded frames."""

from typing import Annotated

from pydantic import Field

from codeline.faults.timing import Skew
from codeline.faults.wire import Leakage, Open, Short

AnyFault = Annotated[Open | Short | Leakage | Skew, Field(discriminator="kind")]
