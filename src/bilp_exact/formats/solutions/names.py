"""From the names in a solution file to the model's variables.

A solver often spells a name one way in the model file that it writes, and another way in its
solution. It may also list variables of its own making.
"""

import re

from bilp_exact.model import Model

_XPRESS_ESCAPE = re.compile(r"@(_|[0-7][0-9A-F])")
_DOCPLEX_LETTERS = str.maketrans(" -+/\\<>", "_mp____")
_CPLEX_NAME = re.compile(r"(?![0-9.~eE])[\w!\"#$%&()/,.;?@`'{}|~]+", re.ASCII)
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
            for other in {*blanks, _unescaped(x.name)}:
                self._names[other] = None if other in self._names else x.name
            if match := re.search(r"#([0-9]{1,12})\Z", x.name):
                index = int(match[1])
                self._numbered[index] = None if index in self._numbered else x.name
        self._names |= {x.name: x.name for x in model.variables}

    def variable(self, name: str, index: int | None = None) -> str | None:
        """The model's name for the solver's variable. `index` is its place, by CPLEX's count."""
        others: list[str | None] = [name, _unescaped(name), re.sub("[ :]", "_", name)]
        if index is not None:
            # CPLEX's LP file ends each name with #index. docplex's respells it, or numbers it.
            respelt = name.translate(_DOCPLEX_LETTERS)
            others += self._numbered.get(index), respelt, f"_{respelt}" if name else None
            if not _CPLEX_NAME.fullmatch(name):
                others.append(f"x{index + 1}")
        return next(filter(None, (self._names.get(other or "") for other in others)), None)

    def is_auxiliary(self, name: str, is_one: bool) -> bool:
        """Whether a name that the model lacks is one that reading or writing it has added."""
        if re.fullmatch(r"[Cc]onstant(_\d+)?", name):  # Its cost is the objective's constant.
            return is_one
        if re.match(r"indslack_|andresultant_", name):  # SCIP's, for an indicator or a product.
            return bool(self._model.logical_constraints)
        slack = re.fullmatch(r"(?:MPS_)?Rg(.+)", name)  # Gurobi's, for a row with two sides.
        return slack is not None and slack[1] in self._rows


def is_renamed_by_cbc(model: Model) -> bool:
    """If one name in an LP file is not valid to CBC, it calls the columns x0, x1 and so on."""
    return any(
        not _CBC_NAME.fullmatch(x.name) or _CBC_KEYWORD.fullmatch(x.name) for x in model.variables
    )


def _unescaped(name: str) -> str:
    """Xpress writes a character that its formats lack as @ and its code.

    >>> _unescaped("@_2nd@20shift")
    '2nd shift'
    """
    return _XPRESS_ESCAPE.sub(lambda code: "" if code[1] == "_" else chr(int(code[1], 16)), name)
