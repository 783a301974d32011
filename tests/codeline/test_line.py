from dataclasses import replace

from codeline.circuit import OFFICE, Circuit
from codeline.line import Line, RelaySettings
from protocols.messages import NEVER

CIRCUIT = Circuit(28, 1000, 6.63, 0, 20e3, 10, 6, (2, 4, 6))  # 1.21 mA at each relay
ALL_UP = 0b1111


def line():
    return Line("east", CIRCUIT, RelaySettings(0.7e-3, 0.5e-3, CIRCUIT.midway_office_a(), 5000))


def key(it, now_us, contacts):
    it.keyed = contacts
    it.settle(now_us)


def at_rest_with(it, **changes):
    it.rewire(replace(CIRCUIT, **changes))
    it.settle(0)
    while it.due_us < NEVER:
        it.move()
    return it.relays


def test_every_relay_follows_a_shunt_after_its_delay():
    it = line()
    key(it, 1000, 0b1000)
    assert (it.due_us, it.move(), it.relays) == (6000, ALL_UP, 0)


def test_anything_briefer_than_the_delay_is_not_seen():
    it = line()
    key(it, 0, OFFICE)
    key(it, 4999, 0)
    assert (it.due_us, it.relays) == (NEVER, ALL_UP)


def test_a_second_shunt_does_not_put_off_the_edge():
    it = line()
    key(it, 0, 0b0010)
    key(it, 3000, 0b0110)
    assert it.due_us == 5000


def test_between_its_limits_a_relay_stays_as_it_was():
    it = line()
    assert at_rest_with(it, battery_v=14) == ALL_UP  # 0.6 mA
    assert at_rest_with(it, battery_v=10) == OFFICE
    assert at_rest_with(it, battery_v=14) == OFFICE
    assert at_rest_with(it, battery_v=17) == ALL_UP


def test_the_office_cannot_see_a_break():
    assert at_rest_with(line(), breaks=(3,)) == 0b0011
