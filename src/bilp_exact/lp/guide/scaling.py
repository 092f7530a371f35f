"""Bringing exact numbers into the range that HiGHS can take, by powers of two."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import inf

from bilp_exact.lp.bounds import Bound

NEGLIGIBLE = 1e-12  # A scaled coefficient that is no larger is left out,
_INFINITE = 1e15  # and so is a bound that is no smaller.
_MOST_BITS = 30  # Of a scaled coefficient.
_PASSES = 3
_MARGIN = 1e-7


def float_bound(bound: Bound, side: int) -> float:
    """Convert a bound to a float, which is infinite if the bound is missing or huge."""
    try:
        number = inf if bound is None else float(bound)
    except OverflowError:
        number = inf
    return number if -_INFINITE < number < _INFINITE else side * inf


def objective_limit(gain: Bound) -> float:
    """The objective of HiGHS, which minimises, that is just worse than a scaled `gain`."""
    number = float_bound(gain, -1)
    return _MARGIN * (1 + abs(number)) - number


def row_shift(terms: Mapping[int, int]) -> int:
    """The exponent that brings the largest and the smallest coefficient equally near to 1."""
    sizes = list(map(abs, terms.values())) or [1]
    least, most = min(sizes).bit_length(), max(sizes).bit_length()
    return max((least + most) // 2 - 1, most - _MOST_BITS)


def column_shifts(rows: Iterable[Mapping[int, int]]) -> dict[int, int]:
    """The exponents of geometric scaling, if some row spans too much to be scaled as a whole."""
    logs = [{j: a.bit_length() for j, a in terms.items()} for terms in rows if terms]
    if all(max(row.values()) - min(row.values()) <= _MOST_BITS for row in logs):
        return {}
    shifts: dict[int, float] = {}
    for _ in range(_PASSES):
        wishes = defaultdict(list)
        for row in logs:
            mean = sum([size + shifts.get(j, 0) for j, size in row.items()]) / len(row)
            for j, size in row.items():
                wishes[j].append(mean - size)
        shifts = {j: sum(each) / len(each) for j, each in wishes.items()}
    least = min(shifts.values())
    return {j: round(shift - least) for j, shift in shifts.items()}
