"""Small models that reach solvers' weak spots.

A model is a few parts, each a structure with some twists, and perhaps an ending.
Seeded campaigns and the Hypothesis strategy share all of this, and differ only in who draws.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from bilp_exact.model import Model
from bilp_exact.testing.generation import endings
from bilp_exact.testing.generation.builder import Builder, NoRoom
from bilp_exact.testing.generation.choices import Choices, Draw, seeded
from bilp_exact.testing.generation.options import KINDS, Options, chosen
from bilp_exact.testing.generation.structures import STRUCTURES, general, small
from bilp_exact.testing.generation.twists import OF_THE_OBJECTIVE, TWISTS
from bilp_exact.testing.sketch import Sketch, is_double

FAMILIES = (*STRUCTURES, *TWISTS)
MAX_VARIABLES, MAX_ROWS = 12, 10

_MOST_PARTS = 6
_MIXES = (*[KINDS] * 16, *[KINDS[:1]] * 2, *[KINDS[:2]] * 3, KINDS[2:])


def random_model(
    seed: int | str,
    *,
    max_variables: int = MAX_VARIABLES,
    max_rows: int = MAX_ROWS,
    kinds: str | Iterable[str] | None = None,
    numbers: str = "double",
    families: str | Iterable[str] | None = None,
    bounded: bool = False,
) -> Model:
    """The model that `seed` stands for. The options are those of the strategy `models`.

    >>> model = random_model(7, max_variables=3, kinds="binary")
    >>> all(x.is_boolean for x in model.variables), len(model.variables) <= 3
    (True, True)
    """
    options = checked_options(max_variables, max_rows, kinds, numbers, families, bounded)
    return build(seeded(seed), options).model()


def checked_options(
    max_variables: int = MAX_VARIABLES,
    max_rows: int = MAX_ROWS,
    kinds: str | Iterable[str] | None = None,
    numbers: str = "double",
    families: str | Iterable[str] | None = None,
    bounded: bool = False,
) -> Options:
    return Options(
        max_variables=max_variables,
        max_rows=max_rows,
        kinds=chosen("kinds", kinds, KINDS),
        numbers=numbers,
        families=chosen("families", families, FAMILIES),
        bounded=bounded,
    )


def build(draw: Draw, options: Options) -> Sketch:
    """The model that these draws lead to. It has no names, so it is renumbered as it shrinks."""
    options = _narrowed(Choices(draw), options)
    b = Builder(draw, options)
    twists = [name for name in options.families if name in TWISTS]
    is_unbounded = not options.bounded and b.one_in(7)
    is_infeasible = b.one_in(4 if is_unbounded else 8)
    # A wrong reduction shows most often in a small part, and more parts give it more chances.
    for turn in range(_MOST_PARTS if twists else 1):
        if turn and not b.integer(0, 4 if turn == 1 else 20):
            break
        with suppress(NoRoom):
            b.absorb(_part(b.part(spare_rows=int(is_infeasible)), is_first=turn == 0))
    if twists and b.one_in(4):
        _attempt(TWISTS[b.pick(twists)], b)  # This one may tie the parts together.
    for name in twists:
        if name in OF_THE_OBJECTIVE and (len(twists) == 1 or b.one_in(12)):
            _attempt(TWISTS[name], b)
    if is_unbounded:
        _attempt(endings.unbounded, b)
    if is_infeasible:
        _attempt(endings.infeasible, b)
    return _finish(b, may_shuffle=bool(twists))


def _narrowed(choose: Choices, options: Options) -> Options:
    """Solvers take other paths on pure and on textbook models, which a free mix seldom gives."""
    if options.families != FAMILIES:
        return options
    if choose.one_in(10):
        textbook = choose.pick(("conflicts", "partitioning", "covering", "knapsack", *STRUCTURES))
        return replace(options, families=(textbook,))
    kinds = tuple(kind for kind in choose.pick(_MIXES) if kind in options.kinds)
    return replace(options, kinds=kinds or options.kinds)


def _part(b: Builder, *, is_first: bool) -> Builder:
    """One structure, with its twists."""
    families = b.options.families
    structures = [STRUCTURES[name] for name in families if name in STRUCTURES] or [general]
    twists = [TWISTS[name] for name in families if name in TWISTS and name not in OF_THE_OBJECTIVE]
    is_small = (
        general in structures
        and twists
        and not b.one_in(2 if is_first or b.options.kinds == KINDS[:1] else 8)
    )
    _attempt(small if is_small else b.pick(structures), b)
    # Who names no structure wants the twists, so then no part goes without one.
    is_plain = not is_small and families[0] in STRUCTURES
    for _ in b.repeat(int(not is_plain), 3 if twists else 0):
        _attempt(b.pick(twists), b)
    return b


def _attempt(family: Callable[[Builder], None], b: Builder) -> None:
    with suppress(NoRoom):
        family(b)


def _finish(b: Builder, *, may_shuffle: bool) -> Sketch:
    sketch = b.sketch
    for j in b.indices if b.options.bounded else sketch.loose_integers()[1:]:
        b.close(j)
    if may_shuffle and b.one_in(2):
        sketch.lines = b.some(b.lines, len(b.lines), len(b.lines))
        sketch.keep_columns(b.some(b.indices, len(b.columns), len(b.columns)))
    if b.one_in(5):
        sketch.constant = b.coefficient()
    if b.one_in(2):
        sketch.flip_sense()
    if b.options.numbers == "double":
        sketch.map_numbers(_as_double)
    for row in sketch.lines:
        row.tidy()
    return sketch


def _as_double(number: Fraction) -> Fraction:
    """Twist upon twist can pile up more digits than a double has. Drop the last of them."""
    while not is_double(number):
        half = number.denominator // 2
        number = Fraction(number.numerator // 2, half) if half else Fraction(number // 1024)
    return number
