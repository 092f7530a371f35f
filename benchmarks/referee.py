"""Comparing answers. A fast wrong answer must not pass for a result."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from benchmarks.solvers import SOLVERS, Answer

_FLOAT_TOLERANCE = Fraction(1, 10**6)


class Referee:
    """Collects the `faults` that fail a run, and counts the floating-point `misses`."""

    def __init__(self) -> None:
        self.faults: list[str] = []
        self.misses: Counter[str] = Counter()
        self.compared = 0

    def compare(
        self, case: str, answers: Mapping[str, Answer], expected: Answer | None = None
    ) -> None:
        """Judge the solvers' `answers` to one model."""
        for name, answer in answers.items():
            if answer.status == "failed" and SOLVERS[name].method:
                self.faults.append(f"{case}: {name} failed")
        decided = {name: answer for name, answer in answers.items() if answer.is_decided}
        exact = {name: answer for name, answer in decided.items() if SOLVERS[name].is_exact}
        inexact = decided.keys() - exact.keys()
        if expected:
            exact["expected"] = expected
        self.compared += len(exact) > 1
        if len(set(exact.values())) > 1:
            said = ", ".join(f"{name} {answer}" for name, answer in exact.items())
            self.faults.append(f"{case}: {said}")
        elif exact:
            truth = next(iter(exact.values()))
            self.misses.update(name for name in inexact if not _is_close(decided[name], truth))

    def verdict(self) -> str:
        """The findings, in Markdown."""
        lines = [f"- FAULT: {fault}" for fault in self.faults] or [
            f"Two or more exact answers were compared on {self.compared:,} models, and all agree."
        ]
        lines += [
            f"\n{SOLVERS[name].title} is off by more than 1e-6 on {count:,} of the models."
            for name, count in self.misses.items()
        ]
        return "\n".join(lines)


def _is_close(answer: Answer, truth: Answer) -> bool:
    if answer.objective is None or truth.objective is None:
        return answer == truth
    error = abs(answer.objective - truth.objective)
    return error <= _FLOAT_TOLERANCE * max(Fraction(1), abs(truth.objective))
