"""Small models that reach solvers' weak spots: one structure, a few twists, perhaps an ending.

Seeded campaigns and the Hypothesis strategy share all of this, and differ only in who draws.
"""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from bilp_exact.model import Model
from bilp_exact.testing.generation import endings
from bilp_exact.testing.generation.builder import Builder, NoRoom
from bilp_exact.testing.generation.choices import Draw, seeded
from bilp_exact.testing.generation.options import KINDS, Options, chosen
from bilp_exact.testing.generation.structures import STRUCTURES, general
from bilp_exact.testing.generation.twists import TWISTS
from bilp_exact.testing.sketch import is_double

FAMILIES = (*STRUCTURES, *TWISTS)
MAX_VARIABLES, MAX_ROWS = 8, 6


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
    return build(seeded(seed), options)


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


def build(draw: Draw, options: Options) -> Model:
    """The model that these draws lead to."""
    b = Builder(draw, options)
    structures = [STRUCTURES[name] for name in options.families if name in STRUCTURES] or [general]
    twists = [TWISTS[name] for name in options.families if name in TWISTS]
    if general in structures:
        # Twists tell most on a small model with no pattern, so half are of that kind.
        structures = [general] * (len(structures) - 2) + structures
    with suppress(NoRoom):
        b.pick(structures)(b)
    # Who names no structure wants the twists, so then no model goes without one.
    for _ in b.repeat(int(options.families[0] in TWISTS), 5 if twists else 0):
        with suppress(NoRoom):
            b.pick(twists)(b)
    if not options.bounded and b.one_in(9):
        with suppress(NoRoom):
            endings.unbounded(b)
    if b.one_in(5):
        with suppress(NoRoom):
            endings.infeasible(b)
    return _finish(b, may_shuffle=bool(twists))


def _finish(b: Builder, *, may_shuffle: bool) -> Model:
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
    return sketch.model()


def _as_double(number: Fraction) -> Fraction:
    """Twist upon twist can pile up more digits than a double has. Drop the last of them."""
    while not is_double(number):
        half = number.denominator // 2
        number = Fraction(number.numerator // 2, half) if half else Fraction(number // 1024)
    return number
