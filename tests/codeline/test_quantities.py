import pytest
from hypothesis import given
from hypothesis import strategies as st

from codeline.quantities import DURATION, RESISTANCE, duration_us


@pytest.mark.parametrize(
    ("text", "us"),
    [("5 s", 5e6), ("5s", 5e6), ("333ms", 333e3), ("1.5 min", 9e7), ("2 h", 72e8), (".1 s", 1e5)],
)
def test_durations(text, us):
    assert duration_us(text) == us


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5", "has no unit. Write '5 s'"),
        ("5 mins", "Did you mean 'min'"),
        ("-1 s", "negative"),
        ("1,5 s", "a point for decimals"),
        ("1e40 h", "past the limit"),
        ("nan s", "not a duration"),
    ],
)
def test_what_is_no_duration(text, message):
    with pytest.raises(ValueError, match=message):
        duration_us(text)


@given(st.integers(0, 10**14), st.floats(1e-15, 1e12))
def test_a_spelled_quantity_reads_back_exactly(us, ohms):
    assert duration_us(DURATION.spell(us)) == us
    assert float(RESISTANCE.read(RESISTANCE.spell(ohms))) == ohms
