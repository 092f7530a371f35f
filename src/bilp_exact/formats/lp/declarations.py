"""The sections after the rows: bounds, the kinds of variable, and special ordered sets."""

from fractions import Fraction

from bilp_exact.formats.draft import set_type
from bilp_exact.formats.lp.cursor import Cursor, mirrored
from bilp_exact.model import SOS
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import quoted

LISTS = ("general", "binary", "semi", "semi-integer")


class Declarations:
    """Reads bounds, lists and sets. Each public method but `finish` reads one entry."""

    def __init__(self, cursor: Cursor) -> None:
        self._cursor, self._columns = cursor, cursor.draft.columns
        self._bounded: set[tuple[str, str]] = set()
        self._binaries: dict[str, int] = {}
        self._thresholds: dict[str, Fraction] = {}

    def bound(self) -> None:
        cursor = self._cursor
        is_name = cursor.token.kind == "name" and not cursor.at_infinity()
        # Gurobi writes `3 <= 5` for the variable named 3, and a lower bound first only in a pair.
        is_numeric_name = cursor.is_gurobi and cursor.token.text in self._columns
        if is_name or (is_numeric_name and not cursor.at_two_sides()):
            self._bound_after(cursor.variable()[0])
        else:
            value, relation, name = cursor.value(), cursor.relation(), cursor.variable()[0]
            self._set_bound(name, mirrored(relation), value)
            if cursor.token.kind == "relation":
                if cursor.relation() != relation or relation == "=":
                    cursor.fail("expected both relations of a bound to point the same way")
                self._set_bound(name, relation, cursor.value())

    def listed(self, section: str) -> None:
        cursor = self._cursor
        name, column = cursor.declared_variable()
        column.is_integer |= section != "semi"
        if section == "binary":
            self._binaries[name] = cursor.previous.line
        elif section != "general":
            cursor.line = cursor.previous.line
            cursor.draft.make_semicontinuous(name)
            if cursor.token.kind == "relation":  # Xpress gives the threshold here: `x > 4`.
                if cursor.relation() != ">":
                    cursor.fail(f"expected >= before the threshold of {quoted(name)}")
                self._thresholds[name] = cursor.number(cursor.value())

    def ordered_set(self) -> None:
        """Read `name: S1 :: x:1 y:2`, in which the name is optional."""
        cursor = self._cursor
        name = cursor.take().text if cursor.token.kind == "label" else ""
        if cursor.token.kind != "sos":
            cursor.expected("S1:: or S2::")
        weights: dict[int, Fraction] = {}
        cursor.draft.add_logical(SOS(name, set_type(cursor.take().text), weights))
        while cursor.token.kind == "label" and cursor.following.kind != "sos":
            cursor.token = cursor.token._replace(kind="name")
            member, column = cursor.declared_variable()
            if column.index in weights:
                cursor.fail(f"{quoted(member)} is twice in one set")
            weights[column.index] = cursor.number(cursor.value())
        if cursor.token.kind not in ("label", "sos") and not cursor.section():
            cursor.expected("a variable, a colon and a weight")

    def finish(self) -> None:
        for name, line in self._binaries.items():
            column, self._cursor.line = self._columns[name], line
            lower, upper = column.lower, column.upper
            column.lower = ZERO if lower is None else max(lower, ZERO)
            column.upper = ONE if upper is None else min(upper, ONE)
            is_cut = column.upper != upper and (name, "upper") in self._bounded
            if column.lower != lower or is_cut:
                cause = "the binary {} stays 0-1 despite a wider bound; other solvers differ"
                self._cursor.warn(cause, name)
        for name, threshold in self._thresholds.items():
            column = self._columns[name]
            if column.lower is not None and column.lower > 0:  # Beside a threshold, it rules out 0.
                column.lower, column.is_semicontinuous = max(column.lower, threshold), False
            else:
                column.lower = threshold

    def _bound_after(self, name: str) -> None:
        cursor = self._cursor
        if cursor.token.kind == "name" and cursor.token.text.lower() == "free":
            cursor.take()
            self._set_bound(name, ">", "-inf")
            if cursor.writer == "CBC" and (name, "upper") in self._bounded:
                cause = "the free {} keeps its upper bound, as CBC means it; other solvers differ"
                cursor.warn(cause, name)
            else:
                self._set_bound(name, "<", "inf")
            return
        relation = cursor.relation()
        self._set_bound(name, relation, cursor.value())
        if cursor.writer == "OR-Tools" and relation == "<":
            cause = "OR-Tools may mean that {} has no lower bound, but LP gives it 0: write MPS"
            cursor.warn(cause, name)

    def _set_bound(self, name: str, relation: str, text: str) -> None:
        column = self._columns[name]
        for side in {"<": ["upper"], ">": ["lower"], "=": ["lower", "upper"]}[relation]:
            value = self._cursor.bound(text, 1 if side == "upper" else -1)
            if (name, side) in self._bounded and getattr(column, side) != value:
                self._cursor.warn("a later bound on {} replaces an earlier one", name)
            self._bounded.add((name, side))
            setattr(column, side, value)
