"""Telling apart things that would have one name."""


def claim_name(wanted: str, taken: set[str], joiner: str) -> str:
    """The name itself, or with a number from 2 on. It is added to `taken`."""
    name, copy = wanted, 1
    while name in taken:
        copy += 1
        name = f"{wanted}{joiner}{copy}"
    taken.add(name)
    return name
