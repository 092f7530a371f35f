"""Whether a trace is about a given model, since a right trace of another is worth nothing."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction

from bilp_exact.judging.traces.outcome import Wrong
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, sole_cost
from bilp_exact.model import Model


def check_subject(traced: Model, model: Model) -> None:
    """Raise `Wrong` unless `traced` is `model` or its 0-1 form, in any order and row names."""
    stated = _parts(traced)
    if any(_parts(form) == stated for form in _forms(model)):
        return
    expected = _parts(BooleanForm(model).model)
    part = next(name for name in stated if stated[name] != expected[name])
    raise Wrong(f"the trace is about another model: the two differ in their {part}", "model")


def _forms(model: Model) -> Iterator[Model]:
    yield model
    yield BooleanForm(model).model
    if (sole := sole_cost(model)) is not None:
        yield BooleanForm(model, complement=sole).model


def _parts(model: Model) -> dict[str, object]:
    def named(terms: Mapping[int, Fraction]) -> frozenset[tuple[str, Fraction]]:
        return frozenset((model.variables[j].name, a) for j, a in terms.items())

    return {
        "variables": {(x.name, x.lower, x.upper, x.is_integer) for x in model.variables},
        "rows": Counter((named(row.terms), row.lower, row.upper) for row in model.rows),
        "objective": (model.sense, named(model.objective.terms), model.objective.constant),
    }
