"""The patterns, features and aggregators of Beldiceanu, Carlsson, Douence and Simonis (2016).

The last two patterns, and which features go with each, are from the Global Constraint Catalog.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

FEATURES = ("one", "width", "surf", "max", "min", "range")
AGGREGATORS = ("sum", "max", "min")
SYNONYMS = {"surface": "surf", "height": "min"}


class Pattern(NamedTuple):
    """An occurrence is the values that a maximal match touches, less `before` at its start and
    `after` at its end. `features` are those that the catalogue lists besides `one` and `surf`."""

    regex: str
    before: int = 0
    after: int = 0
    features: str = ""


def _with_mirror(
    name: str, mirror: str, pattern: Pattern, features: str = ""
) -> dict[str, Pattern]:
    regex = pattern.regex.translate(str.maketrans("<>", "><"))
    return {
        name: pattern,
        mirror: pattern._replace(regex=regex, features=features or pattern.features),
    }


PATTERNS = {
    **_with_mirror("increasing", "decreasing", Pattern("<", 0, 0, "max min range")),
    **_with_mirror(
        "increasing_sequence",
        "decreasing_sequence",
        Pattern("<(<|=)*<|<", 0, 0, "width max min range"),
    ),
    **_with_mirror(
        "strictly_increasing_sequence",
        "strictly_decreasing_sequence",
        Pattern("<+", 0, 0, "width max min range"),
    ),
    **_with_mirror(
        "increasing_terrace", "decreasing_terrace", Pattern("<=+<", 1, 1, "width height")
    ),
    **_with_mirror("plateau", "plain", Pattern("<=*>", 1, 1, "width height")),
    **_with_mirror("proper_plateau", "proper_plain", Pattern("<=+>", 1, 1, "width height")),
    **_with_mirror("peak", "valley", Pattern("<(=|<)*(>|=)*>", 1, 1, "width max"), "width min"),
    **_with_mirror(
        "summit", "gorge", Pattern("(<|<(=|<)*<)(>|>(=|>)*>)", 1, 1, "width max"), "width min"
    ),
    **_with_mirror(
        "dip_on_increasing_sequence",
        "bump_on_decreasing_sequence",
        Pattern("<<><<", 2, 1, "max min"),
    ),
    "inflexion": Pattern("<(<|=)*>|>(>|=)*<", 1, 1, "width max min"),
    "zigzag": Pattern("(<>)+(<|<>)|(><)+(>|><)", 1, 1, "width max min"),
    "steady": Pattern("=", 0, 0, "height"),
    "steady_sequence": Pattern("=+", 0, 0, "width height"),
}


def listed_names() -> Iterator[str]:
    """The constraints that the catalogue lists. The other combinations have a meaning too."""
    for name, pattern in PATTERNS.items():
        yield f"nb_{name}"
        for feature in ("surf", *pattern.features.split()):
            yield from (f"{aggregator}_{feature}_{name}" for aggregator in AGGREGATORS)


def parts_of(name: str) -> tuple[str, str, str] | None:
    """The aggregator, the feature and the pattern that a name stands for."""
    if name.startswith("nb_"):
        return ("sum", "one", name[3:]) if name[3:] in PATTERNS else None
    aggregator, feature, pattern = [*name.split("_", 2), "", ""][:3]
    known = aggregator in AGGREGATORS and SYNONYMS.get(feature, feature) in FEATURES[1:]
    return (aggregator, feature, pattern) if known and pattern in PATTERNS else None


def is_name(name: str) -> bool:
    return parts_of(name) is not None
