"""The paper's bounds on the work, as functions."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from bilp_exact.model import Model, Row


class Group(NamedTuple):
    """Booleans that sum to exactly 1, as in (15), or to at most 1, as in (16)."""

    names: tuple[str, ...]
    is_equation: bool


class Tally(NamedTuple):
    """How much a run has `used` of the `most` that a theorem allows."""

    theorem: int
    used: int
    most: int


def tallies(stats: Mapping[str, Any]) -> list[Tally]:
    """The bounds in `stats` that tell something, as the paper states them.

    Theorem 1 counts runs. The others count the iterations for one problem E_t, and each is left
    out unless it improves on those before it. After a head start, none of them limited the work.
    """
    bounds = stats.get("bounds", {})
    if "nodes" in stats or not stats.get("booleans"):
        return []
    found = [Tally(1, stats["runs"], bounds["theorem_1"])] if "theorem_1" in bounds else []
    if "theorem_3" not in bounds:
        return found
    # For a sweep, `stats` has one more iteration for each point found.
    allowance, least = bounds["theorem_3"] - 2 ** stats["booleans"], None
    for theorem in 3, 4, 5:
        most = bounds.get(f"theorem_{theorem}")
        if most is not None and (least is None or most < least):
            found.append(Tally(theorem, stats["longest_problem"], (least := most) - allowance))
    return found


def problems_bound(width: Fraction, epsilon: Fraction) -> int:
    """The most problems E_t that Theorem 1 allows when M - m is `width`."""
    return 1 + int(width // epsilon).bit_length()


def groups(model: Model) -> list[Group]:
    """A partition of a 0-1 model's Booleans for Theorem 4, chosen greedily, largest rows first.

    A part of a group sums to at most 1 too, and so does a single Boolean.
    """
    if not (left := {x.index: x.name for x in model.variables if x.is_integer}):
        return []
    rows = [(row, kind) for row in model.rows if (kind := _sums_to_one(model, row)) is not None]
    rows.sort(key=lambda candidate: (-len(candidate[0].terms), not candidate[1]))
    found = []
    for whole_rows_only in True, False:
        for row, is_equation in rows:
            members = sorted(j for j in row.terms if j in left)
            is_whole = len(members) == len(row.terms)
            if is_whole or (len(members) > 1 and not whole_rows_only):
                found.append(Group(tuple(map(left.pop, members)), is_equation and is_whole))
    return found + [Group((name,), False) for name in left.values()]


def groups_bound(partition: list[Group]) -> int:
    """The most iterations that Theorem 4 allows with these groups: formula (17)."""
    return math.prod([len(names) + (not is_equation) for names, is_equation in partition])


def _sums_to_one(model: Model, row: Row) -> bool | None:
    """True if the row says that Booleans sum to 1, False if to at most 1, and else None."""
    if not row.terms:
        return None
    unit, variables = next(iter(row.terms.values())), model.variables
    for j, a in row.terms.items():
        if not variables[j].is_integer or (a is not unit and a != unit):
            return None
    most, least = (row.upper, row.lower) if unit > 0 else (row.lower, row.upper)
    if most is None or most / unit > 1:
        return None
    return least == most == unit
