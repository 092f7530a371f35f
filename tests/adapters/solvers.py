"""What the tests of the adapters share."""

import shutil
from functools import cache
from importlib.util import find_spec

import pytest

from bilp_exact import read
from bilp_exact.adapters import BUILT_IN, adapter_class
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.model.editable import EditableModel


def each(*solvers, quick=("highs", "scip")):
    """Parametrize a test by `solver`. Only the `quick` ones run in the plain test command."""
    marked = [
        pytest.param(s, marks=[pytest.mark.slow] * (s not in quick)) for s in solvers or BUILT_IN
    ]
    return pytest.mark.parametrize("solver", marked)


def needs(solver):
    adapter = adapter_class(solver)
    if hasattr(adapter, "package") and not find_spec(adapter.package):
        pytest.skip(f"{adapter.package} is not installed")
    if hasattr(adapter, "words") and not shutil.which(adapter.words[0]):
        pytest.skip(f"{adapter.words[0]} is not on the PATH")


@cache
def load(solver):
    """The adapter, in the test's own process."""
    needs(solver)
    return adapter_class(solver)(solver)


def editable(model):
    return EditableModel.of(read(model) if isinstance(model, str) else model)


def ask(adapter, model, **options):
    return adapter.solve(FlatModel.of(editable(model)), options).claim()
