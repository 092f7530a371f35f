"""python-mip: `count name value cost` for each variable that is not zero.

The first line always says "Feasible solution - objective 0.0", so it claims nothing.
"""

import re
from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim, Rounded
from bilp_exact.formats.solutions.text import Entry, Precision, SolutionText
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import quoted

_PRECISION = Precision(15)
_TAKEN_FOR_ZERO = Fraction(1, 10**8)
_COST_ROUNDING = Fraction(1, 10**4)  # Its LP file has five decimals.


def recognizes(file: SolutionText) -> bool:
    return re.match(r"Feasible\s+solution\W+objective", file.lines[0].text) is not None


def read(file: SolutionText) -> Claim:
    pattern, expected = r"\d+\s++(.*\S)\s+(\S+)\s+(\S+)", "a count, a name, a value and a cost"
    costs = {x.name: file.model.objective.terms.get(x.index, ZERO) for x in file.model.variables}
    entries = []
    for line in file.lines[1:]:
        name, value, text = file.match(line, pattern, expected)
        entries.append(Entry(line, name, value))
        # Its LP file may call the columns x0, x1, ..., and then an x0 here is another variable.
        cost = file.number(line, text)
        if re.fullmatch(r"x\d+", name) and name in costs and isinstance(cost, Rounded):
            size = abs(cost.value)
            if abs(size - abs(costs[name])) > _COST_ROUNDING * max(size, ONE):
                cause = f"{quoted(name)} has another cost in the model: is this its solution?"
                raise file.error(line, cause)
    return Claim(values=file.point(entries, _PRECISION, hidden_below=_TAKEN_FOR_ZERO))
