"""A proof as a VIPR 1.1 file, or `symmetry-1` if it uses that rule, in the model's own terms.

VIPR states the claim and the number of steps before the steps, so these wait on disk. A pass from
the last to the first then finds the last use of each. Those with none are left out, and the others
carry it as a hint, by which a checker can forget them.
"""

import marshal
import string
from array import array
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import IO, TypeAlias
from urllib.parse import quote

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import to_mpq
from bilp_exact.model import Model, Result, Status
from bilp_exact.model.numbers import fraction_text

_SENSES = {LOWER: "G", UPPER: "L", 0: "E"}
_SAFE_IN_NAMES = "".join(c for c in string.punctuation if c not in "%{}")

Permutation: TypeAlias = tuple[tuple[int, int], ...]  # Each variable that moves, and its image.
Cited: TypeAlias = dict[int, mpq] | tuple[int, ...]  # Lines, with weights if they are combined.


class ViprWriter:
    """Numbers the lines of a proof, and keeps them in the scratch file `steps` until the end."""

    def __init__(self, model: Model, steps: IO[bytes]) -> None:
        self._model, self._steps = model, steps
        self._constraints: list[str] = []
        self._given: dict[tuple[int, int], int] = {}
        for x in model.variables:
            for side, bound in (LOWER, x.lower), (UPPER, x.upper):
                self._state(x.index, x.name, {x.index: 1}, side, bound)
        self._bounds = len(self._constraints)
        for index, row in enumerate(model.rows, len(model.variables)):
            sides = (
                {0: row.lower} if row.lower == row.upper else {LOWER: row.lower, UPPER: row.upper}
            )
            for side, bound in sides.items():
                self._state(index, row.name, row.terms, side, bound)
        if not self._constraints:
            self._constraints.append("c0 L 0 0")  # viprchk cannot read a problem with none.
        self._offsets = array("q", [0])  # Where each step begins in `steps`, and the last ends.
        self._last_uses = array("q")  # By line, or 0 if there is none.
        self._symmetries: dict[Permutation, int] = {}
        self._used_symmetries: dict[str, int] = {}  # By the rule that names each, its new number.

    def _state(
        self, index: int, name: str, terms: Mapping[int, mpq], side: int, bound: Fraction | None
    ) -> None:
        if bound is None:
            return
        line = len(self._constraints)
        self._given |= {(index, each): line for each in ((side,) if side else (LOWER, UPPER))}
        self._constraints.append(
            f"c{line}_{_token(name)} {_SENSES[side]} {fraction_text(bound)} {_vector(terms)}"
        )

    def given(self, index: int, side: int) -> int:
        """The line of a side of a variable or, counting on from the variables, of a row."""
        return self._given[index, side]

    def write(
        self, terms: Mapping[int, mpq] | None, side: int, rhs: mpq, rule: str, cited: Cited
    ) -> int:
        """Write a derived line and return its number. Terms of None are the objective's."""
        statement = f"{_SENSES[side]} {mpq(rhs)} {'OBJ' if terms is None else _vector(terms)}"
        weights = " ".join(map(str, cited.values())) if isinstance(cited, dict) else None
        step = marshal.dumps((list(cited), statement, rule, weights))
        self._offsets.append(self._offsets[-1] + self._steps.write(step))
        return self._lines - 1

    def symmetry(self, permutation: Permutation) -> int:
        """The number by which the rule `sym` names a permutation."""
        return self._symmetries.setdefault(permutation, len(self._symmetries))

    @property
    def _lines(self) -> int:
        return len(self._constraints) + len(self._offsets) - 1

    def _step(self, line: int) -> tuple[list[int], str, str, str | None]:
        start, end = (self._offsets[line - len(self._constraints) + k] for k in (0, 1))
        self._steps.seek(start)
        step: tuple[list[int], str, str, str | None] = marshal.loads(self._steps.read(end - start))
        return step

    def conclude(self, result: Result, closing_line: int | None) -> None:
        """End with the claim of `result`, whose bound or infeasibility `closing_line` proves."""
        model, constant = self._model, self._model.objective.constant
        cited = {} if closing_line is None else {closing_line: mpq(1)}
        if result.status is Status.INFEASIBLE:
            last = self.write({}, UPPER, mpq(-1), "lin", cited)
        elif result.bound is not None:
            side = UPPER if model.sense == "max" else LOWER
            last = self.write(None, side, to_mpq(result.bound - constant), "lin", cited)
        else:
            return
        last_uses = self._last_uses = array("q", [0]) * last + array("q", [last])
        for line in reversed(range(len(self._constraints), last + 1)):
            if last_uses[line]:
                premises, _, rule, _ = self._step(line)
                if rule.startswith("sym"):
                    self._used_symmetries.setdefault(rule, len(self._used_symmetries))
                for premise in premises:
                    if not last_uses[premise]:
                        last_uses[premise] = line

    def copy_to(self, stream: IO[str], result: Result) -> None:
        """Write out the whole, concluded certificate."""
        model, constant = self._model, self._model.objective.constant
        integers = [x.index for x in model.variables if x.is_integer]
        point = {x.index: result[x] for x in model.variables if result.values and result[x]}
        head = [
            *([f"% objective constant: {fraction_text(constant)}"] if constant else []),
            "VER symmetry-1" if self._used_symmetries else "VER 1.1",
            f"VAR {len(model.variables)}",
            *(_token(x.name) for x in model.variables),
            f"INT {len(integers)}",
            " ".join(map(str, integers)),
            f"OBJ {model.sense}",
            _vector(model.objective.terms),
            f"CON {len(self._constraints)} {self._bounds}",
            *self._constraints,
            self._claim(result),
            "SOL 0" if result.objective is None else f"SOL 1\nbest {_vector(point)}",
            *self._symmetry_section(),
        ]
        stream.writelines(f"{line}\n" for line in head)
        stream.writelines(self._derivations())

    def _symmetry_section(self) -> Iterator[str]:
        permutations = {f"sym {k}": pairs for pairs, k in self._symmetries.items()}
        if self._used_symmetries:
            yield f"SYM {len(self._used_symmetries)}"
        for rule, number in self._used_symmetries.items():
            yield f"s{number} {_vector(dict(permutations[rule]))}"

    def _derivations(self) -> Iterator[str]:
        """The steps that are used, numbered anew."""
        given, last_uses = len(self._constraints), self._last_uses
        used = array("q", (line for line in range(given, len(last_uses)) if last_uses[line]))
        numbers = array("q", range(len(last_uses)))
        for number, line in enumerate(used, given):
            numbers[line] = number
        yield f"DER {len(used)}\n"
        for line in used:
            cited, statement, rule, weights = self._step(line)
            words = [str(numbers[premise]) for premise in cited]
            if weights is not None:
                words = [str(len(words)), *map(" ".join, zip(words, weights.split(), strict=True))]
            elif rule in self._used_symmetries:
                words[:1] = str(self._used_symmetries[rule]), words[0], str(len(words) // 2)
                rule = "sym"
            hint = -1 if last_uses[line] == line else numbers[last_uses[line]]
            yield f"d{numbers[line]} {statement} {{ {' '.join([rule, *words])} }} {hint}\n"

    def _claim(self, result: Result) -> str:
        if result.status is Status.INFEASIBLE:
            return "RTP infeas"
        ends = result.objective, result.bound
        low, high = (
            infinity if end is None else fraction_text(end - self._model.objective.constant)
            for end, infinity in zip(
                ends if self._model.sense == "max" else ends[::-1], ("-inf", "inf"), strict=True
            )
        )
        return f"RTP range {low} {high}"


def _token(name: str) -> str:
    """VIPR ends a name at white space, so that and all else unusual is percent-encoded."""
    return quote(name, safe=_SAFE_IN_NAMES, errors="surrogatepass")


def _vector(terms: Mapping[int, mpq]) -> str:
    return " ".join([str(len(terms)), *[f"{j} {mpq(a)}" for j, a in terms.items()]])
