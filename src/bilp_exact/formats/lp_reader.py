"""The CPLEX LP format.

No word is reserved and line breaks mean little, so much of this module is about telling a
keyword from a name, and about refusing text that would parse as something it does not mean.
"""

import re
from fractions import Fraction
from typing import NoReturn

from bilp_exact.formats.lp_tokens import SECTIONS, Token, section_of, tokens
from bilp_exact.formats.reading import INFINITIES, Column, Draft, Reading
from bilp_exact.model import Model, ReadWarning
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import quoted

_LP_SOLVE = "this looks like lp_solve's dialect: expected the CPLEX LP format"
# Control and invisible characters, typeset dashes, operators and digits, and powers.
_NOT_IN_A_NAME = re.compile(
    r"[\x00-\x1f\x7f\xad\u200b-\u2015\u2060\u2200-\u22ff\ufeff]|^[\d×·¼½¾]|[²³,]$"
)


def parse(text: str, file: str) -> tuple[Model, list[ReadWarning]]:
    reader = _Reader(text, file)
    return reader.read(), reader.warnings()


class _Reader(Reading):
    def __init__(self, text: str, file: str) -> None:
        super().__init__(file)
        self.draft = Draft()
        if title := re.match(r"\\ ?Problem name: *(.*)", text):
            self.draft.name = title[1].strip()
        self._tokens = tokens(text)
        self.token, self.following = next(self._tokens), next(self._tokens)
        self.previous = self.header = Token("eof", "", 0, 0)
        self.row_names: set[str] = set()
        self.bounded: set[tuple[str, str]] = set()
        self.binaries: dict[str, int] = {}
        self.d_exponents: dict[str, Token] = {}

    def read(self) -> Model:
        if section_of(self.token) not in ("min", "max"):
            if self.token.kind == "label" or self.token.text == "/":
                self.line = self.token.line
                self.fail(f"{_LP_SOLVE}, which starts with Minimize or Maximize and no colon")
            self._expected("Minimize or Maximize")
        self.draft.sense = "max" if self._open_section() == "max" else "min"
        self._objective()
        if self._section() == "rows":
            self._open_section()
            while not self._section():
                self._row()
        while (section := self._open_section()) != "end":
            if section in ("min", "max", "rows"):
                self.fail(
                    f"expected one objective and then the rows, found {quoted(self.header.text)}"
                )
            while not self._section(is_list=section in ("general", "binary")):
                self._entry(section)
        if self.token.kind != "eof":
            self._expected("nothing after End")
        self._finish()
        return self.draft.model()

    def _entry(self, section: str) -> None:
        if section == "bounds":
            self._bound()
        elif section in ("general", "binary"):
            self._integer(is_binary=section == "binary")
        elif section == "lazy":
            self._row()
            self.warn("lazy constraints are read as rows; some other solvers drop them")
        elif self.token.kind == "eof":
            self._expected("End")
        else:
            self._take()
            self.refuse(section)

    # Sections

    def _section(self, is_list: bool = False) -> str | None:
        """The section that opens here, unless the word is used as a name."""
        token, following = self.token, self.following
        section = section_of(token)
        if section is None or token.kind == "phrase":
            return section
        if following.kind == "relation" or (
            following.line == token.line
            and (
                following.text.lower() == "free" or (following.kind == "sign" and section != "rows")
            )
        ):
            return None
        if section == "rows" and section_of(self.header) not in ("min", "max"):
            return None if following.kind == "sign" or token.text in self.draft.columns else section
        if token.text not in self.draft.columns or (section == "end" and following.kind == "eof"):
            return section
        if not is_list:
            return section
        if section not in ("min", "max", "end") and token.column <= self.header.column:
            self.line = token.line
            self.fail(f"{quoted(token.text)} may be a keyword or a variable: expected another name")
        return None

    def _open_section(self) -> str:
        section = section_of(self.token)
        if section is None:
            self._expected("+, - or a section such as Subject To")
        self.header = self._take()
        return section

    def _objective(self) -> None:
        is_beside_header = self.token.line == self.header.line
        if is_beside_header and self.token.text.lower() + self.following.text == "multi-":
            self.refuse("multiple objectives")
        if self.token.kind == "label":
            self._take()
        self.draft.costs, self.draft.constant = self._sum()

    def _row(self) -> None:
        name = self._label()
        is_empty = self.token.kind == "relation"
        terms, constant = ({}, ZERO) if self._at_infinity() else self._sum()
        if terms or is_empty:
            sides = self._sides(self._relation(), self._value())
        else:
            left = self._value() if self._at_infinity() else constant
            terms, constant, sides = self._row_after_number(left)
        self._end_of_row()
        lower, upper = (
            None if sides.get(key) is None else self.add(sides[key] or ZERO, -constant)
            for key in ("lower", "upper")
        )
        self.draft.rows.append((name, terms, lower, upper))

    def _row_after_number(
        self, left: str | Fraction
    ) -> tuple[dict[int, Fraction], Fraction, dict[str, Fraction | None]]:
        """The rest of `left <= sum` or `left <= sum <= right`."""
        relation = self._relation()
        if self.token.kind not in ("sign", "number") and not self._at_variable():
            self._expected("a term")
        ends_line = self.token.kind == "number" and self.following.line > self.token.line
        if ends_line and self.following.kind != "label" and not section_of(self.following):
            self.fail("this row may end here or go on: expected a name on the next row")
        terms, constant = self._sum()
        sides = self._sides(_mirrored(relation), left)
        if self.token.kind == "relation":
            if self._relation() != relation or relation == "=":
                self.fail("expected both relations of a two-sided row to point the same way")
            sides |= self._sides(relation, self._value())
        return terms, constant, sides

    def _label(self) -> str:
        if self.token.kind != "label":
            return ""
        name = self._take().text
        if name.lower() in SECTIONS:
            self.warn("the keyword {} is read as a name; other solvers differ", name)
        if name in self.row_names:
            self.warn("a second row is named {}, and gets a name by its number", name)
            return ""
        self.row_names.add(name)
        return name

    def _sides(self, relation: str, value: str | Fraction) -> dict[str, Fraction | None]:
        """The sides that `... relation value` sets."""
        sides = {}
        if relation != "<":
            sides["lower"] = self.side(value, -1) if isinstance(value, str) else value
        if relation != ">":
            sides["upper"] = self.side(value, 1) if isinstance(value, str) else value
        return sides

    def _bound(self) -> None:
        if self.token.kind == "name" and not self._at_infinity():
            name = self._variable()[0]
            if self.token.text.lower() == "free" and self.token.kind == "name":
                self._take()
                self._set_bound(name, ">", "-inf")
                self._set_bound(name, "<", "inf")
            else:
                self._set_bound(name, self._relation(), self._value())
        else:
            value, relation, name = self._value(), self._relation(), self._variable()[0]
            self._set_bound(name, _mirrored(relation), value)
            if self.token.kind == "relation":
                if self._relation() != relation or relation == "=":
                    self.fail("expected both relations of a bound to point the same way")
                self._set_bound(name, relation, self._value())

    def _set_bound(self, name: str, relation: str, text: str) -> None:
        column = self.draft.columns[name]
        for side in {"<": ["upper"], ">": ["lower"], "=": ["lower", "upper"]}[relation]:
            value = self.bound(text, 1 if side == "upper" else -1)
            if (name, side) in self.bounded and getattr(column, side) != value:
                self.warn("a later bound on {} replaces an earlier one", name)
            self.bounded.add((name, side))
            setattr(column, side, value)

    def _integer(self, is_binary: bool) -> None:
        is_new = self.token.text not in self.draft.columns
        name, column = self._variable()
        column.is_integer = True
        if is_new:
            self.warn("{} is in no row, bound or objective, and is read as a new variable", name)
        if is_binary:
            self.binaries[name] = self.previous.line

    def _finish(self) -> None:
        for name, line in self.binaries.items():
            column, self.line = self.draft.columns[name], line
            lower, upper = column.lower, column.upper
            column.lower = ZERO if lower is None else max(lower, ZERO)
            column.upper = ONE if upper is None else min(upper, ONE)
            if column.lower != lower or (column.upper != upper and (name, "upper") in self.bounded):
                self.warn(
                    "the binary {} stays 0-1 despite a wider bound; other solvers differ", name
                )
        for name, token in self.d_exponents.items():
            if name in self.draft.columns:
                self._refuse_d_exponent(token)
        self.draft.cross_infinite_bounds()

    # Sums

    def _sum(self) -> tuple[dict[int, Fraction], Fraction]:
        """The terms and the constant of a sum, which may be empty."""
        terms: dict[int, Fraction] = {}
        constant, is_first = ZERO, True
        while self.token.kind == "sign" or (
            is_first and (self.token.kind == "number" or self._at_variable())
        ):
            is_first, sign = False, self._sign()
            if (self.token.text, self.following.text) == ("[", "]"):
                self._empty_quadratic_part()
                continue
            if self.token.kind != "number":
                value = self.number(sign + "1")
            else:
                number = self._take()
                value = self.number(sign + number.text)
                has_variable = self._at_variable()
                self._check_d_exponent(number, has_variable)
                if self.token.text == "*" and self.following.kind == "name":
                    self._take()
                elif not has_variable:
                    constant = self.add(constant, value)
                    continue
            index = self._variable()[1].index
            terms[index] = self.add(terms[index], value) if index in terms else value
        return terms, constant

    def _empty_quadratic_part(self) -> None:
        self._take()
        self._take()
        if (self.token.text, self.following.text) == ("/", "2"):
            self._take()
            self._take()

    def _at_variable(self) -> bool:
        """Whether a variable stands here, where a section could open instead."""
        if self.token.kind != "name":
            return False
        return self.token.line == self.previous.line or not self._section()

    def _variable(self) -> tuple[str, Column]:
        if self.token.kind != "name":
            self._expected("a variable")
        name = self._take().text
        if name not in self.draft.columns:
            self._check_name(name)
        return name, self.draft.column(name)

    def _check_name(self, name: str) -> None:
        word = name.lower()
        if word == "nan" or word in INFINITIES:
            self.fail(f"expected a finite number or a variable, found {quoted(name)}")
        if name.endswith(";"):
            self.fail(f"{_LP_SOLVE}, which has no semicolons")
        if match := _NOT_IN_A_NAME.search(name):
            self.fail(f"expected a name, found {quoted(name)} with the character {match[0]!a}")
        if name.count("(") != name.count(")") or name.count("[") != name.count("]"):
            self.fail(f"expected a name, found {quoted(name)}: brackets cannot group terms")
        if word in SECTIONS:
            self.warn("the keyword {} is read as a name; other solvers differ", name)
        if re.search(r"/[0-9.]+$", name):
            self.warn("{} is read as one name, not as a quotient", name)

    def _check_d_exponent(self, number: Token, has_variable: bool) -> None:
        """`2d1` and `3d+2x` are products to most solvers, and Fortran numbers to others."""
        if match := re.search(r"([dD])([+-]?)", number.text):
            place = number.line, number.column + len(number.text)
            is_glued = has_variable and place == (self.token.line, self.token.column)
            if is_glued or not (has_variable or match[2]):
                self._refuse_d_exponent(number)
            if match[2]:
                self.d_exponents.setdefault(match[1], number)

    def _refuse_d_exponent(self, number: Token) -> NoReturn:
        self.line = number.line
        self.fail(
            f"{quoted(number.text)} may have a D exponent or a variable in it: "
            "expected E for an exponent, or a space before the variable"
        )

    # Tokens

    def _take(self) -> Token:
        self.previous, self.token, self.following = self.token, self.following, next(self._tokens)
        self.line = self.previous.line
        return self.previous

    def _sign(self) -> str:
        is_negative = False
        while self.token.kind == "sign":
            is_negative ^= self._take().text == "-"
        return "-" if is_negative else ""

    def _at_infinity(self) -> bool:
        token = self.following if self.token.kind == "sign" else self.token
        return token.kind == "name" and token.text.lower() in INFINITIES

    def _value(self) -> str:
        """The text of a signed number or infinity."""
        sign = self._sign()
        if self.token.kind != "number" and not self._at_infinity():
            self._expected("a number")
        return sign + self._take().text

    def _relation(self) -> str:
        if self.token.kind != "relation":
            self._expected("<=, >= or =")
        return self._take().text.replace("=", "") or "="

    def _end_of_row(self) -> None:
        """Otherwise `x <= 2 - y` would end at the 2, and the next row would start with -y."""
        is_on_new_line = self.token.line != self.previous.line
        if not (is_on_new_line or self.token.kind == "label" or self._section()):
            self._expected("a new line after the right-hand side, which is one number")

    def _expected(self, what: str) -> NoReturn:
        token = self.token
        self.line = token.line
        if token.kind == "eof":
            what = what if self.header.kind == "eof" else "End"
            self.fail(f"expected {what}, found the end of the file: is it cut short?")
        if token.kind == "comma":
            self.refuse_comma(token.text)
        if token.kind == "arrow":
            self.refuse("indicator constraints")
        if token.text in ("[", "^") or (token.text == "*" and self.following.kind == "name"):
            self.refuse("quadratic terms")
        if token.text == ";":
            self.fail(f"{_LP_SOLVE}, which has no semicolons")
        found = quoted(token.text + (":" if token.kind == "label" else ""))
        if token.line != self.previous.line > 0:
            found += f" after {quoted(self.previous.text)} on line {self.previous.line}"
        self.fail(f"expected {what}, found {found}")


def _mirrored(relation: str) -> str:
    return {"<": ">", ">": "<", "=": "="}[relation]
