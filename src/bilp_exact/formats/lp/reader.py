"""The sections of an LP file, and its rows."""

import re
from collections.abc import Container
from fractions import Fraction

from bilp_exact.formats.draft import DraftColumn, set_type
from bilp_exact.formats.lp.cursor import LP_SOLVE, Cursor, mirrored
from bilp_exact.formats.lp.declarations import LISTS, Declarations
from bilp_exact.formats.lp.tokens import CONSTANT_NOTE, SECTIONS, section_of
from bilp_exact.formats.reading import looks_numeric
from bilp_exact.model import SOS, Indicator, Model, ReadWarning, Row
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import quoted


def parse(text: str, file: str) -> tuple[Model, list[ReadWarning]]:
    """The model in an LP file, and the warnings on how it was read."""
    reader = _LpReader(text, file, ())
    reader.read()
    if constants := reader.idle_numbers():
        reader = _LpReader(text, file, constants)
        reader.read()
    if note := re.search(rf"^\\ (\w+) {CONSTANT_NOTE}$", text, re.MULTILINE):
        reader.restore_constant(note[1])
    return reader.draft.model(), reader.warnings()


class _LpReader(Cursor):
    def __init__(self, text: str, file: str, constants: Container[str]) -> None:
        super().__init__(text, file, constants)
        if title := re.match(r"\\ ?Problem name: *(.*)", text):
            self.draft.name = title[1].strip()
        self._declarations = Declarations(self)

    def read(self) -> None:
        self._title()
        if section_of(self.token) not in ("min", "max"):
            if self.token.kind == "label" or self.token.text == "/":
                self.line = self.token.line
                self.fail(f"{LP_SOLVE}, which starts with Minimize or Maximize and no colon")
            self.expected("Minimize or Maximize")
        self.draft.sense = "max" if self.open_section() == "max" else "min"
        self._objective()
        if self.section() == "rows":
            self.open_section()
            while not self.section():
                self._constraint("rows")
        while (section := self.open_section()) != "end":
            if section in ("min", "max", "rows"):
                self.fail(
                    f"expected one objective and then the rows, found {quoted(self.header.text)}"
                )
            is_alone = self.header.line == self.token.line < self.following.line
            if section == "lazy" and self.token.kind == "number" and is_alone:
                self.take()  # Gurobi's level, which says how eagerly the rows are pulled in.
            while not self.section(is_list=section in LISTS):
                self._entry(section)
        if self.token.kind != "eof":
            self.expected("nothing after End")
        self._declarations.finish()
        self.check_d_exponents()
        self.draft.cross_infinite_bounds()

    def idle_numbers(self) -> set[str]:
        """The numbers taken for names that only the objective has: someone's constants."""
        columns = self.draft.columns.items() if self.is_gurobi else ()
        numbers = {
            name: x for name, x in columns if looks_numeric(name) and x == DraftColumn(x.index)
        }
        used = self.draft.constrained() if numbers else set()
        costs = self.draft.costs
        return {
            name
            for name, x in numbers.items()
            if x.index not in used and abs(costs.get(x.index, ZERO)) == 1
        }

    def restore_constant(self, name: str) -> None:
        """Take out the variable that our writer adds for the constant, unless it has a new use."""
        draft, last = self.draft, len(self.draft.columns) - 1
        if (
            draft.columns.get(name) == DraftColumn(last, ONE, ONE)
            and last not in draft.constrained()
        ):
            draft.constant += draft.costs.pop(last, ZERO)
            del draft.columns[name]

    def _title(self) -> None:
        """QSopt's `Problem`, and the name that may follow it."""
        if self.token.kind != "name" or self.token.text.lower() not in ("problem", "prob"):
            return
        self.take()
        words, line = [], self.token.line
        while self.token.line == line and self.token.kind != "eof" and not self._at_sense():
            words.append(self.take().text)
        self.draft.name = "".join(words)

    def _at_sense(self) -> bool:
        """Whether the objective starts here. A model may be called `max`, or `flow-max`."""
        is_glued = self.previous.line == self.token.line and (
            self.previous.column + len(self.previous.text) == self.token.column
        )
        is_sense = [section_of(each) in ("min", "max") for each in (self.token, self.following)]
        return is_sense == [True, False] and not is_glued

    def _entry(self, section: str) -> None:
        if section == "bounds":
            self._declarations.bound()
        elif section in LISTS:
            self._declarations.listed(section)
        elif section == "sos":
            self._declarations.ordered_set()
        elif section in ("lazy", "cuts", "indicators"):
            self._constraint(section)
        elif self.token.kind == "eof":
            self.expected("End")
        else:
            self.take()
            self.refuse(section)

    def _objective(self) -> None:
        is_beside_header = self.token.line == self.header.line
        if is_beside_header and self.token.text.lower() + self.following.text == "multi-":
            self.refuse("multiple objectives")
        if self.token.kind == "label":
            self.take()
        self.draft.costs, self.draft.constant = self.sum()

    def _constraint(self, section: str) -> None:
        """A row, an indicator `b = 1 -> row`, or Xpress's `sum = S1`, whose terms are weights."""
        name = self._label()
        terms, constant = self._first_sum()
        has_word = self.token.text == "=" and self.following.kind == "name"
        constraint: Row | Indicator | SOS
        if has_word and self.following.text.upper() in ("S1", "S2") and not constant:
            self.take()
            constraint = SOS(name, set_type(self.take().text), terms)
        elif has_word and section == "indicators":
            self.refuse("general constraints other than indicators")
        else:
            constraint = self._row(name, terms, constant)
            if self.token.kind == "arrow":
                constraint = self._indicator(constraint)
        self.end_of_row()

        if section in ("lazy", "cuts"):
            self.note_pool(section)
        if section == "cuts":
            return
        if isinstance(constraint, Row):
            self.draft.rows.append(constraint)
        else:
            self.draft.add_logical(constraint)

    def _indicator(self, condition: Row) -> Indicator:
        if self.take().text != "->":
            self.refuse("indicators with <-> or <-, which imply a strict inequality,")
        name, literal, value, upper = condition
        if list(literal.values()) != [ONE] or value != upper or value not in (0, 1):
            self.fail("expected a variable and = 0 or = 1 before ->")
        _, terms, lower, upper = self._row(name, *self._first_sum())
        return Indicator(name, min(literal), int(value == 1), terms, lower, upper)

    def _first_sum(self) -> tuple[dict[int, Fraction], Fraction | None]:
        """The terms and the constant before a row's first relation. None is no text at all."""
        if self.token.kind == "relation":
            return {}, None
        return ({}, ZERO) if self.at_infinity() else self.sum()

    def _row(self, name: str, terms: dict[int, Fraction], first: Fraction | None) -> Row:
        """The rest of a row, after the terms and the constant of its first sum."""
        if terms or first is None:
            constant, sides = first or ZERO, self._sides(self.relation(), self.value())
        else:
            left = self.value() if self.at_infinity() else first
            terms, constant, sides = self._row_after_number(left)
        lower, upper = (
            None if sides.get(key) is None else self.add(sides[key] or ZERO, -constant)
            for key in ("lower", "upper")
        )
        return Row(name, terms, lower, upper)

    def _row_after_number(
        self, left: str | Fraction
    ) -> tuple[dict[int, Fraction], Fraction, dict[str, Fraction | None]]:
        """The rest of `left <= sum` or `left <= sum <= right`."""
        relation = self.relation()
        if self.token.kind not in ("sign", "number") and not self.at_variable():
            self.expected("a term")
        ends_line = self.token.kind == "number" and self.following.line > self.token.line
        if ends_line and self.following.kind != "label" and not section_of(self.following):
            self.fail("this row may end here or go on: expected a name on the next row")
        terms, constant = self.sum()
        sides = self._sides(mirrored(relation), left)
        if self.token.kind == "relation":
            if self.relation() != relation or relation == "=":
                self.fail("expected both relations of a two-sided row to point the same way")
            sides |= self._sides(relation, self.value())
        return terms, constant, sides

    def _label(self) -> str:
        if self.token.kind != "label":
            return ""
        name = self.take().text
        if SECTIONS.get(name.lower(), "sos") != "sos":  # Xpress names its sets SOS1, SOS2, ...
            self.warn("the keyword {} is read as a name; other solvers differ", name)
        return self.draft.row_name(name)

    def _sides(self, relation: str, value: str | Fraction) -> dict[str, Fraction | None]:
        """The sides that `... relation value` sets."""
        sides = {}
        if relation != "<":
            sides["lower"] = self.side(value, -1) if isinstance(value, str) else value
        if relation != ">":
            sides["upper"] = self.side(value, 1) if isinstance(value, str) else value
        return sides
