"""The BOUNDS section, and the bounds of a column that it does not mention."""

from collections.abc import Mapping
from fractions import Fraction

from bilp_exact.formats.draft import Draft
from bilp_exact.formats.reading import INFINITIES, Reading, looks_numeric
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import quoted

_WITH_VALUE = ("UP", "LO", "FX", "LI", "UI", "SC", "SI")
_WITHOUT = ("FR", "MI", "PL", "BV")
_LOWERS = {"BV": ZERO, "FR": None, "MI": None}
_UPPERS = {"BV": ONE, "FR": None, "PL": None}


class BoundsSection:
    """Reads the lines of BOUNDS into the columns of a draft."""

    def __init__(self, reading: Reading, draft: Draft) -> None:
        self._reading, self._draft = reading, draft
        self._lines: dict[tuple[str, str], int | None] = {}  # For each (side, column) that is set.

    def split(self, fields: list[str], first_set: str | None) -> tuple[str, str | None, str, str]:
        """A line's type, set, column and number. The set and the number may be missing."""
        reading, kind = self._reading, fields[0].upper()
        if kind == "PI":
            reading.refuse("partial integers")
        if kind not in _WITH_VALUE + _WITHOUT:
            kinds = ", ".join(_WITH_VALUE + _WITHOUT)
            reading.fail(f"expected one of the bound types {kinds}, found {quoted(fields[0])}")
        needs_value = kind in _WITH_VALUE
        if not 2 + needs_value <= len(fields) <= 4:
            reading.expected_fields("a bound's type, a set's name, a column and a number", fields)
        has_set = len(fields) == 4 or (
            len(fields) == 3 and self._has_set(fields[1], fields[2], needs_value, first_set)
        )
        name, *value = fields[1 + has_set :]
        if needs_value and not value:
            reading.fail(f"expected a number for the bound on {quoted(name)}")
        if value and not needs_value and value[0].lower() not in INFINITIES:
            reading.number(value[0])  # Checked, not used.
        return kind, fields[1] if has_set else None, name, "".join(value)

    def set(self, kind: str, name: str, text: str) -> None:
        reading = self._reading
        if name not in self._draft.columns:
            cause = "{} is not in COLUMNS, and is read as a new variable; other solvers differ"
            reading.warn(cause, name)
        column = self._draft.column(name)
        column.is_integer |= kind in ("LI", "UI", "BV", "SI")
        if kind in ("SC", "SI"):
            self._draft.make_semicontinuous(name)
        if kind not in ("UP", "UI", "PL", "SC", "SI"):
            self._set(name, "lower", _LOWERS[kind] if kind in _LOWERS else reading.bound(text, -1))
        if kind not in ("LO", "LI", "MI"):
            self._set(name, "upper", _UPPERS[kind] if kind in _UPPERS else reading.bound(text, 1))

    def finish(self, marked_lines: Mapping[str, int | None]) -> None:
        """Give the defaults. `marked_lines` has the columns between integer markers."""
        reading = self._reading
        for name, column in self._draft.columns.items():
            if ("lower", name) in self._lines:
                continue
            reading.line = self._lines.get(("upper", name))
            if reading.line is None and name in marked_lines:
                column.upper, reading.line = ONE, marked_lines[name]
                cause = "the integer {} has no bound and is read as 0-1; other solvers differ"
                reading.warn(cause, name)
            elif column.upper is not None and column.upper < 0:
                column.lower = None
                reading.warn(
                    "{} has a negative upper bound and no lower bound, "
                    "which is read as minus infinity; other solvers differ",
                    name,
                )
            elif column.is_semicontinuous:
                # Gurobi and HiGHS leave out a threshold of 0, and Xpress one of 1.
                column.lower = ONE if reading.writer in ("Xpress", "CPLEX") else ZERO
                reading.warn(
                    "the semi-continuous {} has no lower bound, "
                    f"which is read as {column.lower}; other solvers differ",
                    name,
                )

    def _has_set(self, first: str, second: str, needs_value: bool, first_set: str | None) -> bool:
        """Whether two fields are a set and a column, and not a column and a number."""
        columns = self._draft.columns
        if first in columns:
            return second in columns and not needs_value and first_set != ""
        return second in columns or first == first_set or not looks_numeric(second)

    def _set(self, name: str, side: str, value: Fraction | None) -> None:
        column = self._draft.columns[name]
        if (side, name) in self._lines and getattr(column, side) != value:
            cause = "a later bound on {} replaces an earlier one; other solvers differ"
            self._reading.warn(cause, name)
        self._lines[side, name] = self._reading.line
        setattr(column, side, value)
