"""The objective and the constraints of an OPB file.

The format has no end mark, so only the header's count of constraints can show that whole
lines are missing.
"""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NoReturn

from bilp_exact.formats.draft import Draft
from bilp_exact.formats.reading import Reading
from bilp_exact.formats.source import numbered_lines
from bilp_exact.model import Builder, Model, ReadWarning, Row
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import quoted

NAME = r"[^\W\d][\w.,()\[\]#]*"

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_TOKEN = re.compile(
    r"^\s*(?P<comment>\*.*)|\s*(?:(?P<end>;)(?:\s*\*.*)?|(?P<comma>[0-9.]*,[0-9]+)"
    rf"|(?P<sign>[+-])|(?P<number>{_DECIMAL}(?:/{_DECIMAL})?)|(?P<arrow>==>|<==|->)"
    rf"|(?P<relation>[<>]?=)|(?P<word>~?{NAME})(?P<label>\s*:)?|(?P<name>@[^\s;]+)|(?P<other>\S))"
)


def parse(text: str, file: str) -> tuple[Model, list[ReadWarning]]:
    """The model in an OPB file, and the warnings on how it was read."""
    reader = _OpbReader(text, file)
    return reader.read(), reader.warnings()


class _OpbReader(Reading):
    def __init__(self, text: str, file: str) -> None:
        super().__init__(file)
        self.draft = Draft(self)
        # Each product's key in the terms is negative until its variable is made, after the others.
        self.products: dict[tuple[tuple[int, int], ...], int] = {}
        self.promised_rows: int | None = None
        self._tokens = self._scan(text)
        self.kind, self.token = next(self._tokens)

    def read(self) -> Model:
        has_objective = False
        while self.kind != "eof":
            name = self._name()
            if self.kind == "label" and not has_objective:
                has_objective = True
                self._objective()
            else:
                self._row(name)
            self._take("end", "';'")
        found, promised = len(self.draft.rows), self.promised_rows
        if promised is None and not found and not has_objective:
            self.fail("expected an objective or a constraint, found only comments")
        if promised is not None and found < promised:
            self.fail(
                f"expected {promised} constraints, as the header says, but found {found}: "
                "is the file cut short?"
            )
        if promised is not None and found > promised:
            self.warn(f"the header counts {promised} constraints, but all {found} are read")
        for column in self.draft.columns.values():
            column.upper, column.is_integer = ONE, True
        return self._model()

    def _model(self) -> Model:
        count = len(self.draft.columns)
        for terms in self.draft.costs, *(row.terms for row in self.draft.rows):
            for key in [key for key in terms if key < 0] if self.products else ():
                terms[count + ~key] = terms.pop(key)
        build = Builder(self.draft.model())
        for literals in self.products:
            build.product(None, literals)
        return build.model

    def _objective(self) -> None:
        if self.token.lower() not in ("min", "max"):
            self._expected("'min:' or 'max:'")
        self.draft.sense = "max" if self._take("label").lower() == "max" else "min"
        self.draft.costs, self.draft.constant = self._sum()

    def _name(self) -> str:
        """VeriPB's `@label`, if there is one."""
        name = self._take("name")[1:] if self.kind == "name" else ""
        while self.kind == "name":  # A row may have several.
            self._take("name")
        return self.draft.row_name(name)

    def _row(self, name: str) -> None:
        terms, constant = self._sum()
        relation = self._take("relation", "a coefficient, >=, <= or =")
        side = self.add(self._signed_number(), -constant)
        lower, upper = None if relation == "<=" else side, None if relation == ">=" else side
        self.draft.rows.append(Row(name, terms, lower, upper))

    def _sum(self) -> tuple[dict[int, Fraction], Fraction]:
        terms: dict[int, Fraction] = {}
        constant = ZERO
        while self.kind in ("sign", "number"):
            value = self._signed_number()
            if self.kind == "end":
                return terms, self.add(constant, value)
            literals = self._literals()
            if len(literals) > 1:
                index = self.products.setdefault(literals, ~len(self.products))
            else:
                ((index, is_positive),) = literals
                if not is_positive:
                    constant, value = self.add(constant, value), self.counted(-value)
            terms[index] = self.add(terms[index], value) if index in terms else value
        return terms, constant

    def _literals(self) -> tuple[tuple[int, int], ...]:
        """The factors of a term, each a variable and the value that makes it true."""
        literals: set[tuple[int, int]] = set()
        while not literals or self.kind == "word" or self.token == "*":
            if self.token == "*":  # As the first competition wrote it.
                self._take("other")
            word = self._take("word", "a variable")
            literals.add((self.draft.column(word.removeprefix("~")).index, int(word[0] != "~")))
        return tuple(sorted(literals))

    def _signed_number(self) -> Fraction:
        sign = self._take("sign") if self.kind == "sign" else ""
        if self.kind != "number":
            self._expected("a number")
        value = self.number(sign + self.token)
        self._take("number")
        return value

    def _take(self, kind: str, what: str = "") -> str:
        if self.kind != kind:
            self._expected(what)
        token = self.token
        self.kind, self.token = next(self._tokens)
        return token

    def _scan(self, text: str) -> Iterator[tuple[str, str]]:
        for self.line, line in numbered_lines(text):
            for match in _TOKEN.finditer(line.rstrip()):
                kind = match.lastgroup or ""
                if kind == "comment":
                    self._comment(line)
                else:
                    yield kind, match["word" if kind == "label" else kind]
        yield "eof", ""

    def _comment(self, line: str) -> None:
        if self.promised_rows is None and (
            match := re.search(r"#constraint=\s*([0-9]{1,18})", line)
        ):
            self.promised_rows = int(match[1])
        if re.match(r"\*\s+Obj\. (?:scale\s*: (?!1\s*$)|offset\s*: (?!-?0\s*$))", line):
            self.warn("SCIP's comments on the objective's scale and offset are not applied")

    def _expected(self, what: str) -> NoReturn:
        if self.kind == "eof":
            self.fail(f"expected {what}, found the end of the file: is it cut short?")
        if self.kind == "comma":
            self.refuse_comma(self.token)
        if self.kind == "arrow":
            self.fail(
                "OPB has no indicators: expected a product of literals, or the LP or MPS format"
            )
        if self.token == "[" or (self.kind, self.token.lower()) == ("label", "soft"):
            self.refuse("soft constraints")
        found = self.token + (":" if self.kind == "label" else "")
        self.fail(f"expected {what}, found {quoted(found)}")
