import io
from random import Random

import pytest

from bilp_exact import Status, solve
from bilp_exact.certificate.proof import Proof
from bilp_exact.certificate.vipr_writer import ViprWriter
from bilp_exact.lp.bounds import sides_of
from bilp_exact.lp.tableau import Relaxation, to_fraction
from bilp_exact.methods.branch import Settings
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.presolve import presolve


class Case:
    """A model and its formulation, with a proof under way."""

    def __init__(self, model):
        self.model, self.proof = model, Proof(ViprWriter(model, io.BytesIO()))
        self.formulation = Formulation(Relaxation(model), self.proof)

    def presolve(self, **changes):
        self.formulation = presolve(self.formulation, Settings(**changes), lambda: None)

    def facts(self):
        """The reason for each bound of a variable or row, by what that bound says."""
        f = self.formulation
        return {
            (frozenset(f.signed(j, side).items()), rhs): f.reasons[j, side]
            for j in [*range(f.size), *f.rows]
            for side, rhs in sides_of(f, j)
        }

    def assert_holds(self, terms, rhs, fact):
        """Enumeration finds no point beyond `terms <= rhs`, and the steps of `fact` prove it."""
        model = self.model
        model.maximize(sum(to_fraction(a) * model.variables[j] for j, a in terms.items()))
        most = solve(model, method="enumerate")
        assert most.status is Status.INFEASIBLE or most.objective <= to_fraction(rhs)
        assert (fact.terms, fact.rhs) == (terms, rhs)
        self.proof.derive(self.formulation, terms, rhs, [(fact, 1)])


@pytest.fixture
def cases():
    """The models of a family, one for each seed."""
    return lambda family, count: (Case(family(Random(seed))) for seed in range(count))
