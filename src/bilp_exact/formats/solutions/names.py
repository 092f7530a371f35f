"""From the names in a solution file to the model's variables.

A solver often spells a name one way in the model file that it writes, and another way in its
solution. It may also list variables of its own making.
"""

import re

from bilp_exact.model import Model

# Gurobi's stand-in for each name, if one has a blank or a colon: type, index and number of entries.
GUROBI_NAME = re.compile(r"[BCINS]([0-9]{1,12})\([0-9]+\)")

_XPRESS_ESCAPE = re.compile(r"@(_|[0-7][0-9A-F])")
_DOCPLEX_LETTERS = str.maketrans(" -+/\\<>", "_mp____")
_CPLEX_NAME = re.compile(r"(?![0-9.~])[\w!\"#$%&()/,.;?@`'{}|~]+", re.ASCII)
_CBC_NAME = re.compile(r"(?![0-9.])[\w!\"#$%&(),.;?@`'{}~]{1,100}", re.ASCII)
_CBC_KEYWORD = re.compile(
    r"bounds?|integers?|generals?|binary|binaries|semis?|sos|end|free|inf", re.IGNORECASE
)


class Spellings:
    """The other names by which solvers know the variables of one model."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._rows = {row.name for row in model.rows}
        self._numbered: dict[int, str | None] = {}
        self._names: dict[str, str | None] = {}  # None where two variables share a spelling.
        for x in model.variables:
            blanks = x.name.replace(" ", ""), x.name.replace(" ", "_")
            as_latin_1 = x.name.encode(errors="replace").decode("latin-1")  # As CPLEX reads UTF-8.
            for other in {*blanks, as_latin_1, _unescaped(x.name)}:
                self._names[other] = None if other in self._names else x.name
            if match := re.search(r"\A(?!Rg).*#([0-9]{1,12})\Z", x.name):
                index = int(match[1])
                self._numbered[index] = None if index in self._numbered else x.name
        self._names |= {x.name: x.name for x in model.variables}
        own_names = self._rows.union(x.name for x in model.variables)
        # LP holds no such name, so the model is from a file that keeps the columns in order.
        self._is_renamed_by_gurobi = any(re.search("[ :]", x) for x in own_names)

    def variable(self, name: str, index: int | None = None) -> str | None:
        """The model's name for the solver's variable. `index` is its place, by CPLEX's count."""
        variables = self._model.variables
        others: list[str | None] = [name, _unescaped(name), re.sub("[ :]", "_", name)]
        if index is not None:
            own = variables[index].name if index < len(variables) else None
            if own is not None and name == _in_docplex_lp(own, index):
                return own
            # CPLEX's LP file ends each name with #index, if it has to change one.
            others += f"{name}#{index}", self._numbered.get(index), _in_docplex_lp(name, index)
        elif self._is_renamed_by_gurobi and (match := GUROBI_NAME.fullmatch(name)):
            others += [x.name for x in variables[int(match[1]) : int(match[1]) + 1]]
        return next(filter(None, (self._names.get(other or "") for other in others)), None)

    def is_auxiliary(self, name: str, is_one: bool) -> bool:
        """Whether a name that the model lacks is one that reading or writing it has added."""
        if re.fullmatch(r"[Cc]onstant(_\d+)?", name):  # Its cost is the objective's constant.
            return is_one and self._model.objective.constant != 0
        if re.match(r"indslack_|andresultant_", name):  # SCIP's, for an indicator or a product.
            return bool(self._model.logical_constraints)
        if self._is_renamed_by_gurobi and GUROBI_NAME.fullmatch(name):
            return name.startswith("C")  # A slack, past the model's own columns.
        slack = re.fullmatch(r"(?:MPS_)?Rg(.+)", name)  # Gurobi's, for a row with two sides.
        return slack is not None and slack[1] in self._rows


def is_renamed_by_cbc(model: Model) -> bool:
    """If one name in an LP file is not valid to CBC, it calls the columns x0, x1 and so on."""
    return any(
        not _CBC_NAME.fullmatch(x.name) or _CBC_KEYWORD.fullmatch(x.name) for x in model.variables
    )


def _in_docplex_lp(name: str, index: int) -> str:
    """The name that docplex gives a variable in an LP file.

    >>> [_in_docplex_lp(name, 4) for name in ("prod-1", "e1", "x[1]", "")]
    ['prodm1', '_e1', 'x5', 'x5']
    """
    respelt = re.sub("^(?=[eE])", "_", name.translate(_DOCPLEX_LETTERS))
    return respelt if _CPLEX_NAME.fullmatch(respelt) else f"x{index + 1}"


def _unescaped(name: str) -> str:
    """Xpress writes a character that its formats lack as @ and its code.

    >>> _unescaped("@_2nd@20shift")
    '2nd shift'
    """
    return _XPRESS_ESCAPE.sub(lambda code: "" if code[1] == "_" else chr(int(code[1], 16)), name)
