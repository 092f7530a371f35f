"""The sections of an MPS file.

A file that may have either layout is read both ways, and refused if both make sense and disagree.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from bilp_exact.formats.draft import Draft
from bilp_exact.formats.mps.bounds import BoundsSection
from bilp_exact.formats.mps.layout import ONE_LINERS, fixed_fields, survey
from bilp_exact.formats.mps.sets import SetsSection
from bilp_exact.formats.reading import Reading
from bilp_exact.formats.source import numbered_lines
from bilp_exact.model import Indicator, Model, ReadError, ReadWarning, Row
from bilp_exact.model.expression import ZERO
from bilp_exact.model.numbers import quoted

_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "QUADS"), "quadratic terms"),
    "CSECTION": "cones",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "REFROW": "reference rows for the weights of a set",
}
# The sections that declare rows, each with its pool.
_POOLS = {"ROWS": "", "LAZYCONS": "lazy", "DELAYEDROWS": "lazy"}
_POOLS |= {"USERCUTS": "cuts", "MODELCUTS": "cuts"}
_DATA = {"COLUMNS", "RHS", "RANGES", "BOUNDS", "SOS", "SETS", "INDICATORS", *_POOLS}
_SECTIONS = {"ENDATA", *_DATA, *ONE_LINERS, *_UNSUPPORTED}
_REPEATABLE = {"LAZYCONS", "SOS", *_UNSUPPORTED}
_SENSES: dict[str, Literal["min", "max"]] = {
    **dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE"), "min"),
    **dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE"), "max"),
}


def parse(text: str, file: str) -> tuple[Model, list[ReadWarning]]:
    """The model in an MPS file, and the warnings on how it was read."""
    readings, errors = [], []
    spaced_line, stray_line = survey(text)
    for split in (fixed_fields, str.split) if spaced_line and not stray_line else (str.split,):
        reader = _MpsReader(file, text)
        try:
            readings.append((reader.read(text, split), reader.warnings()))
        except ReadError as error:
            errors.append(error)
    if not readings:
        last = max(errors, key=lambda error: error.line or 0)
        if stray_line and spaced_line and last.line == spaced_line:
            hint = f"a name with a space needs the fixed columns, which line {stray_line} leaves"
            raise ReadError(file, spaced_line, f"{last.cause}; {hint}")
        raise last
    if len(readings) == 2 and str(readings[0][0]) != str(readings[1][0]):
        cause = "this line means one thing in fixed MPS and another in free MPS"
        raise ReadError(file, spaced_line, f"{cause}: expected names without spaces")
    return readings[0]


@dataclass(slots=True)
class _MpsRow:
    kind: str
    line: int | None
    is_cut: bool
    terms: dict[int, Fraction] = field(default_factory=dict)
    rhs: Fraction | None = ZERO
    range: Fraction | None = None
    condition: tuple[int, int] | None = None  # An indicator's column and its value.


class _MpsReader(Reading):
    def __init__(self, file: str, text: str) -> None:
        super().__init__(file, text)
        self.draft = Draft(self)
        self.bounds = BoundsSection(self, self.draft)
        self.sets = SetsSection(self, self.draft)
        self.rows: dict[str, _MpsRow] = {}
        self.section = ""
        self.section_lines: dict[str, int | None] = {}
        self.settings: dict[str, str] = {}
        self.column_name = ""
        self.is_marked = False
        self.marked_lines: dict[str, int | None] = {}
        self.set_name = ""
        self.first_sets: dict[str, str] = {}
        # Where each (section or bound type, name) was given.
        self.given: dict[tuple[str, str], int | None] = {}

    def read(self, text: str, split: Callable[[str], list[str]]) -> Model:
        lines, margin = numbered_lines(text), len(text)
        for self.line, line in lines:
            words = line.split()
            indent = line.index(words[0])
            if words[0][0] in "*$" and (indent <= margin or len(words[0]) == 1):
                self._comment(line)
            elif self._is_header(words, indent <= margin):
                self._header(words, line)
                margin = indent
                if self.section == "ENDATA":
                    break
            else:
                is_free = split is str.split or self.section in ONE_LINERS
                self._data(words if is_free else split(line), indent)
        else:
            self.fail("expected ENDATA, found the end of the file: is it cut short?")
        if "ROWS" not in self.section_lines:
            self.fail("expected a ROWS section before ENDATA")
        for self.line, line in lines:
            word = line.split()[0].upper()
            if word in _UNSUPPORTED:
                self.refuse(_UNSUPPORTED[word])
            if word in _DATA or word == "OBJSENSE":
                self.fail(f"expected nothing after ENDATA, found {word}")
            if word[0] not in "*$":
                self.warn("the text after ENDATA is ignored")
        self._finish_objective()
        self._finish_rows()
        self.bounds.finish(self.marked_lines)
        self.draft.cross_infinite_bounds()
        return self.draft.model()

    def _comment(self, line: str) -> None:
        match = re.fullmatch(r"\*SENSE:\s*(\w+)", line.strip().upper())
        if match and match[1] in _SENSES and "ROWS" not in self.section_lines:
            self.draft.sense = _SENSES[match[1]]
            self.section_lines["*SENSE"] = self.line

    def _is_header(self, words: list[str], at_margin: bool) -> bool:
        """Data may start at the margin too, and a set is often named RHS."""
        word = words[0].upper()
        if word not in _SECTIONS:
            return False
        if len(words) == 1:
            return at_margin or self.section != "OBJNAME" or "OBJNAME" in self.settings
        if word in ONE_LINERS and "ROWS" not in self.section_lines:
            return True
        is_commented = words[1][0] in "*$" and words[1] not in self.rows
        takes_a_word = word in _UNSUPPORTED or (
            word in {*ONE_LINERS, "LAZYCONS"} and len(words) == 2
        )
        return at_margin and (is_commented or takes_a_word)

    def _header(self, words: list[str], line: str) -> None:
        if self.section in ("OBJSENSE", "OBJNAME") and self.section not in self.settings:
            self.fail(f"expected a value for {self.section}, found {quoted(words[0])}")
        section = "OBJSENSE" if words[0].upper() == "OBJSENS" else words[0].upper()
        if section in self.section_lines and section not in _REPEATABLE:
            self.fail(f"duplicate section {section}: expected it once")
        self.section, self.section_lines[section], self.set_name = section, self.line, ""
        self.sets.current = None
        if section == "NAME":
            self.draft.name = re.sub(r"\sFREE$", "", line.strip()[4:]).strip()
        elif section in ONE_LINERS and len(words) > 1 and words[1][0] not in "*$":
            self._setting(words[1:])

    def _data(self, fields: list[str], indent: int) -> None:
        section = self.section
        self._drop_comment(fields)
        if section in ("OBJSENSE", "OBJNAME"):
            self._setting(fields)
        elif section in _UNSUPPORTED:
            self.refuse(_UNSUPPORTED[section])
        elif section in ("", "NAME") or (len(fields) == 1 and not indent):
            self.fail(f"expected a section such as ROWS or COLUMNS, found {quoted(fields[0])}")
        elif section == "COLUMNS":
            # The fixed layout may leave out the name of a column that goes on.
            goes_on = indent == 14 and len(fields) in (2, 4) and self.column_name
            self._column([self.column_name, *fields] if goes_on else fields)
        elif section == "BOUNDS":
            self._bound(fields)
        elif section in ("RHS", "RANGES"):
            self._sides(fields)
        elif section in ("SOS", "SETS"):
            self.sets.read(fields, indent)
        elif section == "INDICATORS":
            self._indicator(fields)
        else:
            self._row(fields)

    def _drop_comment(self, fields: list[str]) -> None:
        """A word that starts with $ or * opens a comment, unless it is a name."""
        first = 2 if self.section in _POOLS else 1
        if self.section == "BOUNDS" and len(fields) > 2 and fields[1] not in self.draft.columns:
            first = 3  # After a set's name comes a column, which may be a new one.
        for position in range(first, len(fields)):
            word = fields[position]
            is_mark = word[0] == "$" or (word[0] == "*" and word[1:2].isalpha())
            if is_mark and word not in self.rows and word not in self.draft.columns:
                del fields[position:]
                return

    def _setting(self, fields: list[str]) -> None:
        value = " ".join(fields)
        if self.section in self.settings:
            self.fail(f"expected a section after {self.section}, found {quoted(value)}")
        if self.section == "OBJSENSE" and value.upper() not in _SENSES:
            self.fail(f"expected MIN or MAX, found {quoted(value)}")
        self.settings[self.section] = value

    def _row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6:
            self.refuse("multiple objectives")
        if len(fields) != 2 or kind not in ("N", "L", "G", "E"):
            self.expected_fields("N, L, G or E, then a row's name", fields)
        if fields[1] in self.rows:
            self.fail(f"duplicate row {quoted(fields[1])}: expected each name once")
        if pool := _POOLS[self.section]:
            self.note_pool(pool)
        self.rows[fields[1]] = _MpsRow(kind, self.line, is_cut=pool == "cuts")

    def _column(self, fields: list[str]) -> None:
        if len(fields) > 2 and fields[-2] not in self.rows and "MARKER" in fields[-2].upper():
            self._marker(fields)
            return
        if len(fields) not in (3, 5):
            self.expected_fields(
                "a column's name, then one or two pairs of a row and a number", fields
            )
        name = fields[0]
        if name != self.column_name and name in self.draft.columns:
            self.warn("the entries of {} are apart, and are joined; other solvers differ", name)
        elif name != self.column_name:
            self.draft.column(name)
            self.sets.add(name)
            if self.is_marked:
                self.marked_lines[name] = self.line
        if self.is_marked != (name in self.marked_lines):
            self.fail(f"the column {quoted(name)} is both inside and outside integer markers")
        self.column_name, column = name, self.draft.column(name)
        column.is_integer = self.is_marked
        for row_name, text in zip(fields[1::2], fields[2::2], strict=True):
            terms = self._declared_row(row_name).terms
            if column.index in terms:
                self.fail(f"duplicate entry for column {quoted(name)} in row {quoted(row_name)}")
            terms[column.index] = self.number(text)

    def _marker(self, fields: list[str]) -> None:
        word = fields[-1].strip("'\"").upper()
        if word in ("INTORG", "INTEND"):
            self.is_marked = word == "INTORG"
        elif word == "SOSEND":
            self.sets.current = None
        elif word != "SOSORG":
            self.fail(f"expected 'INTORG' or 'INTEND', found {quoted(fields[-1])}")
        elif fields[0].upper() in ("S1", "S2"):
            self.sets.open(fields[0], " ".join(fields[1:-2]))
        else:
            self.expected_fields("S1 or S2 before the name of an SOS marker", fields)

    def _sides(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            self.expected_fields(
                "a set's name, then one or two pairs of a row and a number", fields
            )
        counts = self._is_first_set(fields.pop(0) if len(fields) % 2 else None)
        for name, text in zip(fields[::2], fields[1::2], strict=True):
            row = self._declared_row(name)
            if not counts:
                continue
            self._give(self.section, name)
            if self.section == "RANGES":
                row.range = self.finite_side(text)
            elif row.kind == "N":
                row.rhs = self.number(text)
            else:
                row.rhs = self.side(text, -1 if row.kind == "G" else 1)

    def _bound(self, fields: list[str]) -> None:
        kind, set_name, name, text = self.bounds.split(fields, self.first_sets.get("BOUNDS"))
        if self._is_first_set(set_name):
            self._give(kind, name)
            if kind == "SC" and name in self.marked_lines:
                cause = (
                    "the marked {} is read as semi-integer; other solvers differ: HiGHS does not"
                )
                self.warn(cause, name)
            self.bounds.set(kind, name, text)

    def _indicator(self, fields: list[str]) -> None:
        if fields[0].upper() in ("FF", "OI"):
            self.refuse("indicators of the type FF or OI, which imply a strict inequality,")
        if len(fields) != 4 or fields[0].upper() != "IF" or self.number(fields[3]) not in (0, 1):
            self.expected_fields("IF, a row, a column, and 0 or 1", fields)
        _, name, column, text = fields
        row = self._declared_row(name)
        if row.kind == "N":
            self.fail(f"expected an L, G or E row for an indicator, found {quoted(name)}")
        if column not in self.draft.columns:
            self.fail(f"expected a column from COLUMNS, found {quoted(column)}")
        self._give("INDICATORS", name)
        row.condition = self.draft.columns[column].index, int(self.number(text))

    def _is_first_set(self, name: str | None) -> bool:
        """A line without a set's name belongs to the set of the line before."""
        self.set_name = name or self.set_name
        if self.first_sets.setdefault(self.section, self.set_name) == self.set_name:
            return True
        cause = f"only the first {self.section} set counts, not {{}}; other solvers differ"
        self.warn(cause, self.set_name)
        return False

    def _give(self, what: str, name: str) -> None:
        if (what, name) in self.given:
            self.fail(f"duplicate {what} entry for {quoted(name)}: expected it once")
        self.given[what, name] = self.line

    def _declared_row(self, name: str) -> _MpsRow:
        if name not in self.rows:
            self.fail(f"expected a row that ROWS declares, found {quoted(name)}")
        return self.rows[name]

    def _finish_objective(self) -> None:
        if "OBJSENSE" in self.settings:
            self.draft.sense = _SENSES[self.settings["OBJSENSE"].upper()]
        elif self.draft.sense == "max":
            self.line = self.section_lines["*SENSE"]
            self.warn("maximising, as PuLP's *SENSE comment says; other solvers minimise")

        free_rows = {name: row for name, row in self.rows.items() if row.kind == "N"}
        chosen = self.settings.get("OBJNAME") or next(iter(free_rows), None)
        if chosen is not None and chosen not in free_rows:
            self.line = self.section_lines["OBJNAME"]
            self.fail(f"expected OBJNAME to name an N row, found {quoted(chosen)}")
        for name, row in free_rows.items():
            if row.range is not None:
                self.line = self.given["RANGES", name]
                self.warn("the range on the N row {} is ignored; other solvers differ", name)
            if name != chosen:
                self.line = row.line
                cause = "the objective is {}, and the N row {} is dropped; other solvers may differ"
                self.warn(cause, chosen or "", name)
                continue
            self.draft.costs = row.terms
            if row.rhs:
                self.draft.constant, self.line = -row.rhs, self.given["RHS", name]
                self.warn(
                    "the right-hand side of the objective is read as minus its constant; "
                    "other solvers differ: GLPK adds it"
                )

    def _finish_rows(self) -> None:
        for name, row in self.rows.items():
            if row.kind == "N" or row.is_cut:
                continue
            kind, rhs, width = row.kind, row.rhs, row.range
            lower, upper = None if kind == "L" else rhs, None if kind == "G" else rhs
            if rhs is None and (kind == "E" or width is not None):
                self.line = self.given["RHS", name]
                self.fail(f"expected a finite right-hand side for {quoted(name)}")
            if rhs is not None and width is not None:
                self.line = self.given["RANGES", name]
                if kind == "L" or (kind == "E" and width < 0):
                    lower = self.add(rhs, -abs(width))
                else:
                    upper = self.add(rhs, abs(width))
            if row.condition:
                self.line = self.given["INDICATORS", name]
                self.draft.add_logical(Indicator(name, *row.condition, row.terms, lower, upper))
            else:
                self.draft.rows.append(Row(name, row.terms, lower, upper))
