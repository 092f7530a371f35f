"""The packed rows, operation for operation, against a tableau of fractions."""

from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact.lp.tableau import slots
from bilp_exact.lp.tableau.packed import PackedRows

both_modes = pytest.mark.parametrize("mode", ["cramer", "gcd"])


class Twins:
    """The same rows twice. Each operation is done to both, and must leave them equal."""

    def __init__(self, rows, mode):
        self.nonbasic = list(range(len(rows[0])))
        self.plain = {j: list(map(Fraction, row)) for j, row in enumerate(rows, len(rows[0]))}
        self.fresh = len(rows[0]) + len(rows)
        sparse = {j: sparse_of(row) for j, row in enumerate(rows, len(rows[0]))}
        self.packed = PackedRows(len(self.nonbasic), sparse)
        if mode == "gcd":  # Otherwise that mode begins at the first overflow.
            self.packed._determinant = None
        self.compare()

    @property
    def mode(self):
        return "cramer" if self.packed._determinant else "gcd"

    def compare(self):
        assert self.packed.rows.keys() == self.plain.keys()
        for j, row in self.plain.items():
            assert self.packed.row(j) == sparse_of(row)
            # The invariant on which the width is proved. A breach seldom corrupts a row at once.
            stored, zero = self.packed.slots(j)
            assert all(slot < 2 * zero for slot in stored)
            assert 0 < self.packed.rows[j][1] < zero
        for k in range(len(self.nonbasic)):
            assert rates(self.packed.column(k)) == self.column(k)

    def column(self, k):
        return {j: row[k] for j, row in self.plain.items() if row[k]}

    def pivot(self, leaving, k):
        entering, self.nonbasic[k] = self.nonbasic[k], leaving
        old = self.plain.pop(leaving)
        values = [mpq(0)] * self.fresh
        self.packed.pivot(leaving, entering, k, values, mpq(1))
        assert sparse_of(values) == self.column(k)
        solved = [-a / old[k] for a in old]
        solved[k] = 1 / old[k]
        for row in self.plain.values():
            factor, row[k] = row[k], 0
            row[:] = [a + factor * b for a, b in zip(row, solved, strict=True)]
        self.plain[entering] = solved
        self.compare()

    def add(self, rows, columns):
        self.packed.add(self.fresh, rows, columns)
        self.plain[self.fresh] = [
            sum((a * self.plain[j][k] for j, a in rows.items()), Fraction(columns.get(k, 0)))
            for k in range(len(self.nonbasic))
        ]
        self.fresh += 1
        self.compare()

    def drop(self, j):
        del self.packed.rows[j], self.plain[j]

    def keep(self, columns):
        self.packed.keep(columns)
        self.nonbasic = [self.nonbasic[k] for k in columns]
        self.plain = {j: [row[k] for k in columns] for j, row in self.plain.items()}
        self.compare()


def sparse_of(row):
    return {k: a for k, a in enumerate(row) if a}


def rates(column):
    return {j: Fraction(int(entry), int(below)) for j, entry, below in column}


def walk(random, mode):
    """Do random operations. Yields each, with the mode before it and whether the slots grew."""
    size = random.choice([1, 2, 3, 6, 20, 70])

    def number():
        edge = 2 ** random.randint(0, size) - random.randint(0, 1)
        return random.choice([0, 1, edge, random.getrandbits(size)]) * random.choice([-1, 1])

    def some(keys):
        return {key: a for key in keys if random.random() < 0.6 and (a := number())}

    width, height = random.randint(1, 7), random.randint(1, 6)
    twins = Twins([[number() for _ in range(width)] for _ in range(height)], mode)
    for step in random.choices(["pivot", "add", "drop", "keep"], [14, 3, 2, 1], k=20):
        columns = range(len(twins.nonbasic))
        places = [(j, k) for k in columns for j in twins.column(k)]
        mode, bits = twins.mode, twins.packed.layout.bits
        if step == "pivot" and places:
            twins.pivot(*random.choice(places))
        elif step == "add":
            twins.add(some(twins.plain), some(columns))
        elif step == "drop" and twins.plain:
            twins.drop(random.choice(list(twins.plain)))
        elif step == "keep":
            twins.keep([k for k in columns if random.random() < 0.8])
        yield step, mode, twins.packed.layout.bits > bits


@pytest.fixture(scope="module", params=[slots._FREE_BITS, 0], ids=["roomy", "tight"])
def _slots(request):
    """Small tableaux get spare bits. Without them they overflow as large ones do."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(slots, "_FREE_BITS", request.param)
        yield


pytestmark = pytest.mark.usefixtures("_slots")


@both_modes
@given(st.randoms(use_true_random=True))
def test_any_operations_leave_the_same_rows(mode, random):
    assert len(list(walk(random, mode))) == 20


def test_the_operations_make_the_slots_grow_in_each_mode():
    seen = Counter(event for seed in range(100) for event in walk(Random(seed), "cramer"))
    for step, mode, has_grown in product(["pivot", "add"], ["cramer", "gcd"], [False, True]):
        assert seen[step, mode, has_grown]


@both_modes
@pytest.mark.parametrize("signs", list(product([-1, 1], repeat=2)), ids=str)
@pytest.mark.parametrize("offset", [-1, 0, 1])
def test_entries_at_the_very_edge_of_a_slot(mode, signs, offset):
    twins = Twins([[1, 1, 1]], mode)
    edge = 2**twins.packed.layout.bits + offset
    first, second = signs[0] * edge, signs[1] * edge
    twins.add({}, {0: first, 1: second, 2: 1})
    twins.add({}, {0: second + 2, 1: -first, 2: -1})
    for leaving, column in (4, 0), (5, 1), (3, 2), (0, 0), (1, 1):
        twins.pivot(leaving, column)


@both_modes
@pytest.mark.parametrize("column", [0, 1])
def test_the_lowest_entry_has_no_room_for_its_negative(mode, column):
    twins = Twins([[1, 2]], mode)
    edge = 2**twins.packed.layout.bits
    twins.add({}, {0: edge // 2})
    twins.pivot(2, 0)
    assert twins.plain[3] == [edge // 2, -edge]
    twins.drop(0)
    twins.pivot(3, column)


@both_modes
def test_a_denominator_may_outgrow_its_slot_before_any_entry_does(mode):
    twins = Twins([[1, 1]], mode)
    large = 2**twins.packed.layout.bits - 1
    twins.add({}, {0: large})
    twins.add({}, {1: large - 1})
    twins.pivot(3, 0)
    twins.pivot(4, 1)


@both_modes
def test_a_hilbert_matrix_is_inverted_and_restored(mode):
    size, scale = 8, 360360
    rows = [[scale // (i + j + 1) for j in range(size)] for i in range(size)]
    twins = Twins(rows, mode)
    for k in range(size):
        twins.pivot(size + k, k)
    assert sum(sum(twins.packed.row(j).values()) for j in range(size)) * scale == size**2
    for k in range(size):
        twins.pivot(k, k)
    assert [list(twins.packed.row(size + i).values()) for i in range(size)] == rows


@both_modes
def test_a_copy_is_untouched_when_the_original_widens(mode):
    twins = Twins([[2, 3], [5, -7]], mode)
    copy = twins.packed.copy()
    twins.add({2: 10**300}, {1: 1})
    twins.pivot(4, 0)
    assert {j: copy.row(j) for j in copy.rows} == {2: {0: 2, 1: 3}, 3: {0: 5, 1: -7}}


def test_no_empty_list_is_packed(monkeypatch):
    """Before 2.2.2, gmpy2 kills the process if it is given one."""
    pack, lengths = slots.pack, []
    monkeypatch.setattr(
        slots, "pack", lambda row, width: lengths.append(len(row)) or pack(row, width)
    )
    slots._shared.cache_clear()
    twins = Twins([[2, 3]], "cramer")
    twins.keep([])
    twins.add({2: 10**300}, {})
    assert PackedRows(0, {0: {}}).row(0) == {}
    assert min(lengths) == 1


def test_each_slow_pass_can_be_stopped_between_rows():
    calls = []
    matrix = PackedRows(2, {j: {0: j, 1: 1} for j in range(2, 12)}, check=lambda: calls.append(1))
    assert len(calls) == 10
    matrix.add(12, {}, {0: 10**300})  # This widens the slots.
    assert len(calls) == 20
    matrix.pivot(12, 0, 0, [mpq(0)] * 13, mpq(1))
    assert len(calls) >= 30


@given(st.randoms(use_true_random=True))
def test_the_signs_of_a_row_are_read_at_once(random):
    layout = slots.Slots(random.randint(1, 6), random.randint(1, 70))
    edge = 2 ** (2 * layout.bits + 1)  # The most that a row operation makes.
    entries = random.choices([0, 1, -1, edge, -edge, edge - 1], k=layout.columns)
    total = sum(entry << k * layout.width for k, entry in enumerate(entries))
    every = layout.set_of(range(layout.columns))
    for sign in 1, -1:
        flagged = layout.members(layout.brim + sign * total & every)
        assert flagged == [k for k, entry in enumerate(entries) if sign * entry > 0]
