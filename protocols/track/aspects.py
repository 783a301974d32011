"""What signals show. Approach-Medium, Medium-Clear and Restricting are sourced for Wilders; the
rest, and the colours, are common American practice and assumed here."""

from typing import Final, Literal

Aspect = Literal[
    "dark",
    "stop",
    "stop_and_proceed",
    "restricting",
    "medium_approach",
    "approach",
    "medium_clear",
    "approach_medium",
    "clear",
]

AT_STOP: Final[frozenset[Aspect]] = frozenset({"dark", "stop", "stop_and_proceed"})
MEDIUM_MPH: Final = 30.0
RESTRICTED_MPH: Final = 15.0

# For signals of one, two and three arms, top first: green, yellow or red.
_LIGHTS: Final[dict[Aspect, tuple[str, str, str]]] = {
    "dark": ("-", "--", "---"),
    "stop": ("R", "RR", "RRR"),
    "stop_and_proceed": ("R", "RR", "RRR"),
    "restricting": ("Y", "RY", "RRY"),
    "medium_approach": ("Y", "RY", "RYR"),
    "approach": ("Y", "YR", "YRR"),
    "medium_clear": ("G", "RG", "RGR"),
    "approach_medium": ("Y", "YG", "YGR"),
    "clear": ("G", "GR", "GRR"),
}


def lights(aspect: Aspect, arms: int) -> str:
    return _LIGHTS[aspect][arms - 1]


def leading_to(following: Aspect, diverging: bool = False) -> Aspect:
    """The aspect of a signal whose way is clear as far as one that shows `following`."""
    if following in AT_STOP or following == "restricting":
        return "medium_approach" if diverging else "approach"
    if diverging:
        return "medium_clear"
    return "approach_medium" if following.startswith("medium") else "clear"


def at_best(aspect: Aspect, best: str) -> Aspect:
    """As a signal that has fewer positions shows it."""
    if best == "clear" or aspect in AT_STOP:
        return aspect
    if "restricting" in (best, aspect):
        return "restricting"
    return "medium_approach" if aspect.startswith("medium") else "approach"
