"""Special ordered sets, in the section SOS or SETS, or between markers in COLUMNS.

SOS                SETS                 SOS                  SOS
 S2 curve           S2 curve             S2 SOS curve 1       S2 SOS curve 1
    x  1               curve  x  1          curve  x:1           SOS  x  1
    y  2               curve  y  2          curve  y:2           SOS  y  2
"""

from fractions import Fraction

from bilp_exact.formats.draft import Draft, set_type
from bilp_exact.formats.reading import Reading, looks_numeric
from bilp_exact.model import SOS
from bilp_exact.model.numbers import quoted


class SetsSection:
    """Reads the lines of the sets. `current` is the set that a new member joins."""

    def __init__(self, reading: Reading, draft: Draft) -> None:
        self._reading, self._draft = reading, draft
        self._named: dict[str, SOS] = {}
        self._indent = 0
        self.current: SOS | None = None

    def open(self, kind: str, name: str) -> None:
        self.current = self._named[name] = SOS(name, set_type(kind), {})
        self._draft.add_logical(self.current)

    def read(self, fields: list[str], indent: int) -> None:
        if self._is_header(fields, indent):
            has_word = len(fields) > 2 and fields[1].upper() == "SOS"  # A priority may come last.
            self.open(fields[0], "".join(fields[1 + has_word :][:1]))
            if has_word:  # lp_solve repeats that word, and not the name, before each member.
                self._named[fields[1]] = self._named[fields[2]]
            self._indent = indent
            return
        if fields[-1] not in self._draft.columns and ":" in fields[-1]:
            fields[-1:] = fields[-1].rsplit(":", 1)
        if self.current is None:
            self._reading.expected_fields("S1 or S2, then a set's name", fields)
        if len(fields) in (3, 5) and fields[0] in self._named:
            self.current = self._named[fields.pop(0)]
        if len(fields) not in (2, 4):
            self._reading.expected_fields("a column and its weight", fields)
        for name, text in zip(fields[::2], fields[1::2], strict=True):
            self.add(name, self._reading.number(text))

    def add(self, name: str, weight: Fraction | None = None) -> None:
        """Put a column in the current set, if there is one. By default it comes last."""
        if self.current is None:
            return
        if name not in self._draft.columns:
            self._reading.fail(f"expected a column from COLUMNS, found {quoted(name)}")
        index, weights = self._draft.columns[name].index, self.current.weights
        if index in weights:
            self._reading.fail(f"{quoted(name)} is twice in one set")
        weights[index] = Fraction(len(weights) + 1) if weight is None else weight

    def _is_header(self, fields: list[str], indent: int) -> bool:
        """A column or a set may be named S1 too."""
        first = fields[0]
        if first.upper() not in ("S1", "S2"):
            return False
        if self.current is None or not (first in self._draft.columns or first in self._named):
            return True
        is_member = len(fields) == 2 and looks_numeric(fields[1])
        is_member |= len(fields) > 2 and first in self._named and fields[1] in self._draft.columns
        return indent <= self._indent and not is_member
