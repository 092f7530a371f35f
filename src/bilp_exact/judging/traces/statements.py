"""What a trace states beside its steps: the model that it is about, and its result."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction

from bilp_exact.judging.questions import fixed
from bilp_exact.judging.traces.reading import Trace, Wrong
from bilp_exact.judging.traces.replay import Replay
from bilp_exact.lp.tableau import maximize
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, sole_cost
from bilp_exact.model import Builder, Model, Result, Status
from bilp_exact.model.numbers import fraction_text
from bilp_exact.solving import solve


def check_model(traced: Model, model: Model) -> None:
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


def check_result(trace: Trace, replay: Replay) -> None:
    """Raise `Wrong` unless the result holds. One problem E_t and no bound is only a lexmax."""
    model, status, objective, bound = trace.model, trace.status, trace.objective, trace.bound
    is_search = len(replay.found) + len(replay.empty) > 1 or bound is not None
    if status is Status.INFEASIBLE:
        if replay.found:
            raise Wrong("the status is infeasible, but a run found a 0-1 point", "status")
        if is_search and solve(model).status is not Status.INFEASIBLE:
            raise Wrong("the status is infeasible, but the model has a point", "status")
    elif status not in (None, Status.LIMIT) and not replay.found:
        raise Wrong(f"the status is {status}, but no run found a 0-1 point", "status")
    if status is Status.UNBOUNDED and _completed(model, replay.found[0]).status is not status:
        raise Wrong("the status is unbounded, but the model has no improving ray", "status")

    if objective is not None and not any(
        _completed(model, booleans, objective).status is Status.OPTIMAL
        for booleans in reversed(replay.found)
    ):
        raise Wrong(f"no 0-1 point found is worth {fraction_text(objective)}", "objective")
    if bound is not None and (better := _better_than(bound, model, replay)):
        raise Wrong(f"the bound is {fraction_text(bound)}, but {better}", "bound")
    if status is Status.OPTIMAL and is_search:
        best = _best_found(model, replay) if objective is None else objective
        if best != bound and (better := _better_than(best, model, replay)):
            raise Wrong(f"the status is optimal at {fraction_text(best)}, but {better}", "status")


def _completed(
    model: Model, booleans: dict[int, Fraction], worth: Fraction | None = None
) -> Result:
    """The best point with these Booleans or, given `worth`, one with exactly that objective."""
    program = fixed(model, booleans)
    if worth is not None:
        side = worth - model.objective.constant
        Builder(program).row(None, model.objective.terms, side, side)
    return solve(program)


def _best_found(model: Model, replay: Replay) -> Fraction:
    results = (_completed(model, booleans) for booleans in replay.found)
    values = [result.objective for result in results if result.objective is not None]
    if not values:
        raise Wrong("the status is optimal, but the model is unbounded", "status")
    return max(values, key=replay.relaxation.gain_of)


def _better_than(value: Fraction, model: Model, replay: Replay) -> str | None:
    """What beats `value`, in words. A search is needed only where the runs do not settle it."""
    relaxation = replay.relaxation
    gain, is_integer = relaxation.gain_of(value), relaxation.gain_is_integer
    next_gain = gain // 1 + 1 if is_integer else gain  # The Remark.
    if any(t is None or relaxation.gain_of(t) <= next_gain for t in replay.empty):
        return None
    top = relaxation.tableau()
    if maximize(top, relaxation.objective).ray is None:
        most = top.values[relaxation.objective]  # (7)
        if (most // 1 if is_integer else most) <= gain:
            return None
    result = solve(model)
    if result.status is Status.UNBOUNDED:
        return "the model is unbounded"
    if result.objective is not None and relaxation.gain_of(result.objective) > gain:
        return f"the optimum is {fraction_text(result.objective)}"
    return None
