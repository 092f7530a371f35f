"""A place among the tokens of an LP file, and the sums and values that start there.

No word is reserved and line breaks mean little, so much of this module is about telling a
keyword from a name, and about refusing text that would parse as something it does not mean.
"""

import re
from collections.abc import Container
from copy import copy
from fractions import Fraction
from itertools import islice, tee
from typing import NoReturn

from bilp_exact.formats.draft import Draft, DraftColumn
from bilp_exact.formats.lp.tokens import NAME, SECTIONS, Token, section_of, tokens
from bilp_exact.formats.reading import INFINITIES, Reading
from bilp_exact.model.expression import ZERO
from bilp_exact.model.numbers import quoted

LP_SOLVE = "this looks like lp_solve's dialect: expected the CPLEX LP format"
# Control and invisible characters, typeset dashes, operators and digits, and powers.
_NOT_IN_A_NAME = re.compile(
    r"[\x00-\x1f\x7f\xad\u200b-\u2015\u2060\u2200-\u22ff\ufeff]|^[\d×·¼½¾]|[²³,]$"
)


class Cursor(Reading):
    """The current token of an LP file, with the ones before and after it."""

    def __init__(self, text: str, file: str, constants: Container[str]) -> None:
        super().__init__(file, text)
        self.draft = Draft(self)
        self.is_gurobi = self.writer == "Gurobi"
        self._constants = constants  # The numbers that are no names, even in Gurobi's dialect.
        (self._tokens,) = tee(tokens(text, is_spaced=self.is_gurobi), 1)  # It can be copied.
        self.token, self.following = next(self._tokens), next(self._tokens)
        self.previous = self.header = Token("eof", "", 0, 0)
        self._d_exponents: dict[str, Token] = {}

    # Sections

    def section(self, is_list: bool = False) -> str | None:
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

    def open_section(self) -> str:
        section = section_of(self.token)
        if section is None:
            self.expected("+, - or a section such as Subject To")
        self.header = self.take()
        return section

    # Sums

    def sum(self) -> tuple[dict[int, Fraction], Fraction]:
        """The terms and the constant of a sum, which may be empty."""
        terms: dict[int, Fraction] = {}
        constant, is_first = ZERO, True
        while self.token.kind == "sign" or (
            is_first and (self.token.kind == "number" or self.at_variable())
        ):
            is_first, before, sign = False, self.previous, self._sign()
            if (self.token.text, self.following.text) == ("[", "]"):
                self._empty_quadratic_part()
                continue
            if self.token.kind != "number" or self._at_numeric_name():
                value = self.number(sign + "1")
            else:
                number = self.take()
                value = self.number(sign + number.text)
                has_variable = self.at_variable() or (
                    self.is_gurobi and self.token.kind == "number"
                )
                self._check_d_exponent(number, has_variable)
                if self.token.text == "*" and self.following.kind == "name":
                    self.take()
                elif not has_variable:
                    self._check_constant(before, number)
                    constant = self.add(constant, value)
                    continue
            index = self.variable()[1].index
            terms[index] = self.add(terms[index], value) if index in terms else value
        return terms, constant

    def _at_numeric_name(self) -> bool:
        """To Gurobi, a number that no variable follows is itself the name of one."""
        following = self.following
        if not self.is_gurobi or following.kind == "number" or self.token.text in self._constants:
            return False
        is_header = following.line > self.token.line and section_of(following) is not None
        return following.kind != "name" or is_header

    def _check_constant(self, before: Token, number: Token) -> None:
        place = before.line, before.column + len(before.text) + 1
        if self.is_gurobi:
            self.warn(
                "{} is read as a constant; other solvers differ: Gurobi reads a name", number.text
            )
        elif before.kind == "name" and place == (number.line, number.column):
            cause = "{} and the number after it are read as two terms; Gurobi reads one name"
            self.warn(cause, before.text)

    def _empty_quadratic_part(self) -> None:
        self.take()
        self.take()
        if (self.token.text, self.following.text) == ("/", "2"):
            self.take()
            self.take()

    def at_variable(self) -> bool:
        """Whether a variable stands here, where a section could open instead."""
        if self.token.kind != "name":
            return False
        return self.token.line == self.previous.line or not self.section()

    def variable(self) -> tuple[str, DraftColumn]:
        if self.token.kind != "name" and not (self.is_gurobi and self.token.kind == "number"):
            self.expected("a variable")
        name = self.take().text
        if name not in self.draft.columns:
            self._check_name(name)
        return name, self.draft.column(name)

    def declared_variable(self) -> tuple[str, DraftColumn]:
        """A variable in a list of them, where a new name may be a misspelt keyword."""
        count = len(self.draft.columns)
        name, column = self.variable()
        if column.index == count:
            self.warn("{} is in no row, bound or objective, and is read as a new variable", name)
        return name, column

    def _check_name(self, name: str) -> None:
        word = name.lower()
        if word == "nan" or word in INFINITIES:
            self.fail(f"expected a finite number or a variable, found {quoted(name)}")
        if word in SECTIONS:
            self.warn("the keyword {} is read as a name; other solvers differ", name)
        if self.is_gurobi:
            if not re.fullmatch(NAME, name):
                self.warn("{} is read as one name, as Gurobi does; other solvers differ", name)
            return
        if name.endswith(";"):
            self.fail(f"{LP_SOLVE}, which has no semicolons")
        if match := _NOT_IN_A_NAME.search(name):
            self.fail(f"expected a name, found {quoted(name)} with the character {match[0]!a}")
        if name.count("(") != name.count(")") or name.count("[") != name.count("]"):
            self.fail(f"expected a name, found {quoted(name)}: brackets cannot group terms")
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
                self._d_exponents.setdefault(match[1], number)

    def check_d_exponents(self) -> None:
        """Refuse a number such as `1d+2` in a file that has turned out to have a variable `d`."""
        for name, token in self._d_exponents.items():
            if name in self.draft.columns:
                self._refuse_d_exponent(token)

    def _refuse_d_exponent(self, number: Token) -> NoReturn:
        self.line = number.line
        self.fail(
            f"{quoted(number.text)} may have a D exponent or a variable in it: "
            "expected E for an exponent, or a space before the variable"
        )

    # Tokens

    def take(self) -> Token:
        self.previous, self.token, self.following = self.token, self.following, next(self._tokens)
        self.line = self.previous.line
        return self.previous

    def _sign(self) -> str:
        is_negative = False
        while self.token.kind == "sign":
            is_negative ^= self.take().text == "-"
        return "-" if is_negative else ""

    def at_two_sides(self) -> bool:
        """Whether `number <= name <= ...` starts here."""
        _, fourth = islice(copy(self._tokens), 2)
        return fourth.kind == "relation" and fourth.line == self.token.line

    def at_infinity(self) -> bool:
        token = self.following if self.token.kind == "sign" else self.token
        return token.kind == "name" and token.text.lower() in INFINITIES

    def value(self) -> str:
        """The text of a signed number or infinity."""
        sign = self._sign()
        if self.token.kind != "number" and not self.at_infinity():
            self.expected("a number")
        return sign + self.take().text

    def relation(self) -> str:
        if self.token.kind != "relation":
            self.expected("<=, >= or =")
        return self.take().text.replace("=", "") or "="

    def end_of_row(self) -> None:
        """Check that a row ends here, or `x <= 2 - y` would leave -y to start the next one."""
        is_on_new_line = self.token.line != self.previous.line
        if not (is_on_new_line or self.token.kind == "label" or self.section()):
            self.expected("a new line after the right-hand side, which is one number")

    def expected(self, what: str) -> NoReturn:
        token = self.token
        self.line = token.line
        if token.kind == "eof":
            what = what if self.header.kind == "eof" else "End"
            self.fail(f"expected {what}, found the end of the file: is it cut short?")
        self.refuse_comma(token.text)
        if token.text in ("[", "^") or (token.text == "*" and self.following.kind == "name"):
            self.refuse("quadratic terms")
        if token.text == ";":
            self.fail(f"{LP_SOLVE}, which has no semicolons")
        found = quoted(token.text + (":" if token.kind == "label" else ""))
        if token.line != self.previous.line > 0:
            found += f" after {quoted(self.previous.text)} on line {self.previous.line}"
        self.fail(f"expected {what}, found {found}")


def mirrored(relation: str) -> str:
    """The relation that says the same with its operands swapped."""
    return {"<": ">", ">": "<", "=": "="}[relation]
