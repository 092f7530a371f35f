"""Finkelshtein's paper, part by part, for study. docs/explanation/algorithm.md is its manual.

Begin with `reference`, which is the whole paper in plain fractions, and imports nothing of ours.
`method` runs it on a model. The functions here work on models, with the fast engine.

R is the relaxation (2)-(4) and G is the mixed 0-1 set (2)-(5). R(t) and G(t) are their parts
where the objective is t or better. Numbers in brackets are the paper's equations.
"""

from bilp_exact.methods.b_algorithm.steps import Cut, Step
from bilp_exact.methods.b_algorithm.theorems import Group
from bilp_exact.paper import reference
from bilp_exact.paper.eta import EtaView, in_eta
from bilp_exact.paper.parts import (
    BooleanModel,
    boolean_form,
    canonical_problem,
    exact_epsilon,
    groups,
    least_k,
    objective_range,
    steps,
    theorem_1,
    theorem_3,
    theorem_4,
    theorem_5,
)

__all__ = [
    "BooleanModel",
    "Cut",
    "EtaView",
    "Group",
    "Step",
    "boolean_form",
    "canonical_problem",
    "exact_epsilon",
    "groups",
    "in_eta",
    "least_k",
    "objective_range",
    "reference",
    "steps",
    "theorem_1",
    "theorem_3",
    "theorem_4",
    "theorem_5",
]
