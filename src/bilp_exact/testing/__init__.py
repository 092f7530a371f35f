"""Test another solver: generate a model, solve it exactly, judge the answer, shrink a failure.

The names load on first use, so that a command pays only for the ones that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bilp_exact.testing.assertion import assert_solves
    from bilp_exact.testing.generation import random_model
    from bilp_exact.testing.strategies import models
    from bilp_exact.testing.traces import check_trace
    from bilp_exact.testing.verdicts import Claim, Judgement, Tolerances, Verdict, judge, read_claim

__all__ = [
    "Claim",
    "Judgement",
    "Tolerances",
    "Verdict",
    "assert_solves",
    "check_trace",
    "judge",
    "models",
    "random_model",
    "read_claim",
]

_HOMES = dict.fromkeys(__all__, "verdicts") | {
    "assert_solves": "assertion",
    "check_trace": "traces",
    "models": "strategies",
    "random_model": "generation",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
