"""The symmetries of a model: permutations of its variables that leave it as it is.

A finder only suggests them. Each is checked here in exact numbers before it counts.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import lru_cache
from typing import TypeAlias

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import Relaxation

Inequality: TypeAlias = tuple[frozenset[tuple[int, int]], mpq]  # terms <= rhs
Permutation: TypeAlias = dict[int, int]  # Each variable that moves, and its image.
Marks: TypeAlias = Mapping[int, Hashable]
Suggest: TypeAlias = Callable[[Marks], Iterable[Permutation]]

_ROUNDS_OF_REFINEMENT = 4
_REMEMBERED = 1_000


class Structure:
    """What a symmetry must keep: the colour of each variable, and the set of inequalities.

    These are the model's own. What presolve and cuts make of them need not be symmetric.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        variables, costs = relaxation.model.variables, relaxation.costs
        self.integers = [x.index for x in variables if x.is_integer]
        self.colours = numbered(
            (x.is_integer, costs.get(j, 0), relaxation.lower[j], relaxation.upper[j])
            for j, x in enumerate(variables)
        )
        self.inequalities: dict[Inequality, None] = {
            (frozenset([(j, side * a) for j, a in terms.items()]), side * bound): None
            for row, terms in enumerate(relaxation.rows, len(variables))
            for side, bounds in ((LOWER, relaxation.lower), (UPPER, relaxation.upper))
            if (bound := bounds[row]) is not None
        }
        self._is_symmetry = lru_cache(_REMEMBERED)(self._check)  # Nodes share many generators.
        self._containing: list[list[Inequality]] = [[] for _ in variables]
        for inequality in self.inequalities:
            for j, _ in inequality[0]:
                self._containing[j].append(inequality)

    def is_symmetry(self, permutation: Permutation) -> bool:
        """Whether it is a permutation that keeps the colours and the set of inequalities."""
        return self._is_symmetry(tuple(permutation), tuple(permutation.values()))

    def _check(self, moved: tuple[int, ...], images: tuple[int, ...]) -> bool:
        permutation = dict(zip(moved, images, strict=True))
        colours, image = self.colours, permutation.get
        return (
            permutation.keys() == set(permutation.values())
            and all(0 <= j < len(colours) for j in permutation)
            and all(colours[j] == colours[k] for j, k in permutation.items())
            and all(
                (frozenset([(image(j, j), a) for j, a in terms]), rhs) in self.inequalities
                for terms, rhs in set().union(*[self._containing[j] for j in permutation])
            )
        )

    def look_alikes(self) -> int:
        """How many integers a few rounds of colour refinement cannot tell from another.

        No symmetry moves any of the others, and most models have none.
        """
        colours, count = self.colours, 0
        for _ in range(_ROUNDS_OF_REFINEMENT):
            sizes = Counter(colours)
            if not (count := sum(sizes[colours[j]] > 1 for j in self.integers)):
                break
            neighbours = [0] * len(colours)
            for terms, rhs in self.inequalities:
                row = hash((rhs, *sorted([(colours[j], a) for j, a in terms])))
                for j, a in terms:
                    neighbours[j] += hash((row, a)) ** 2
            colours = numbered(zip(colours, neighbours, strict=True))
        return count


class Group:
    """A group of symmetries that keep the `marks`, which some variables have.

    `orbits` has those of the integers that it moves.
    """

    def __init__(self, structure: Structure, suggest: Suggest, marks: Marks) -> None:
        self._structure, self._suggest = structure, suggest
        self._moves = defaultdict(list)
        for generator in suggest(marks):
            keeps_marks = all(marks.get(generator.get(j, j)) == marks[j] for j in marks)
            if keeps_marks and structure.is_symmetry(generator):
                for j in generator:
                    self._moves[j].append(generator)
        self.orbit_of: dict[int, list[int]] = {}
        self.orbits: list[list[int]] = []
        for j in structure.integers:
            if j in self._moves and j not in self.orbit_of:
                self.orbits.append([j, *self.reach(j)])
                self.orbit_of |= dict.fromkeys(self.orbits[-1], self.orbits[-1])

    def keeping(self, marks: Marks) -> "Group":
        """The model's symmetries that keep other `marks`. They need not be among these."""
        return Group(self._structure, self._suggest, marks)

    def reach(self, start: int) -> Mapping[int, tuple[int, Permutation]]:
        """For each other variable of the orbit, an earlier one and the generator between them."""
        steps, found = {}, [start]
        for j in found:
            for generator in self._moves[j]:
                if (k := generator[j]) != start and k not in steps:
                    steps[k] = j, generator
                    found.append(k)
        return steps


def numbered(colours: Iterable[Hashable]) -> list[int]:
    """A number for each colour, which is the same just for equal ones."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(colour, len(numbers)) for colour in colours]
