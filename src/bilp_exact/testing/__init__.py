"""Test another solver: generate a model, solve it exactly, judge the answer, shrink a failure.

The names load on first use, so that a command pays only for the ones that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bilp_exact.fuzzing.generation import random_model
    from bilp_exact.judging import (
        Claim,
        Judgement,
        Tolerances,
        Verdict,
        judge,
        judge_cut,
        judge_presolve,
        read_claim,
    )
    from bilp_exact.judging.traces import check_trace
    from bilp_exact.testing.assertion import assert_solves
    from bilp_exact.testing.shrinking import shrink
    from bilp_exact.testing.strategies import models

__all__ = [
    "Claim",
    "Judgement",
    "Tolerances",
    "Verdict",
    "assert_solves",
    "check_trace",
    "judge",
    "judge_cut",
    "judge_presolve",
    "models",
    "random_model",
    "read_claim",
    "shrink",
]

_HOMES = dict.fromkeys(__all__, "judging") | {
    "assert_solves": "testing.assertion",
    "check_trace": "judging.traces",
    "models": "testing.strategies",
    "random_model": "fuzzing.generation",
    "shrink": "testing.shrinking",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"bilp_exact.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
