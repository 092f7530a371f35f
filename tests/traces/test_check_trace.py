import json
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner

from bilp_exact import Model, ModelError, ReadError, lexmax, read, solve
from bilp_exact.cli import main
from bilp_exact.judging.traces import bases
from bilp_exact.testing import check_trace, random_model
from tests.traces.textbook import every_trace

FROZEN = Path(__file__).with_name("version_1.json")
SUBJECT = """Maximize 3 a + 4 b + 5 c + y
Subject To
 4 a + 4 b + 6 c + 2 y <= 9
 2 a - 2 c + 3 y <= 1
Binary a b c
End"""


@pytest.fixture
def trace():
    return json.loads(FROZEN.read_text())


def steps(trace):
    return trace["runs"][0]["steps"]


def small_model(seed):
    random, model = Random(seed), Model()
    variables = [model.binary(f"x{j}") for j in range(3)]
    if seed % 4 == 0:
        variables.append(model.continuous("y"))
    for _ in range(3):
        total = sum(random.choice((-2, -2, 0, 2, 2, 4)) * x for x in variables)
        model.add(total <= random.choice((-1, 1, 1, 3)))
    return model


def test_a_version_1_trace_stays_valid():
    result = check_trace(FROZEN, read(SUBJECT))
    assert (result.valid, result.steps, str(result)) == (True, 8, "valid: 8 steps")


@pytest.mark.parametrize(
    ("run", "options"),
    [
        (lexmax, {}),
        (lexmax, {"threshold": 1}),
        (solve, {"search": "sweep"}),
        (solve, {"search": "bisect"}),
        (solve, {"search": "bisect", "epsilon": 3}),
        (solve, {"search": "sweep", "epsilon": 3}),
        (solve, {"time_limit": 0}),
    ],
)
def test_our_own_traces_are_valid(tmp_path, run, options):
    checked = 0
    for seed in range(20):
        kinds = ["binary", "continuous"] if seed % 2 else None
        model = random_model(
            seed, max_variables=4, kinds=kinds, numbers="integer", bounded=not kinds
        )
        result = run(model, trace=tmp_path / "trace.json", **options)
        check = check_trace(tmp_path / "trace.json", model)
        assert check, (seed, check)
        checked += check.steps == result.stats.get("iterations", 0)
    assert checked == 20


def test_another_implementation_is_accepted():
    for seed in range(25):
        model = small_model(seed)
        for trace in every_trace(model):
            assert check_trace(trace, model), seed


@pytest.mark.parametrize("seed", [150, 265, 356])
def test_every_degenerate_basis_is_accepted(seed):
    model = small_model(seed)
    traces = list(every_trace(model))
    assert len(traces) > 1
    assert all(check_trace(trace, model) for trace in traces)


def test_a_tight_cut_may_go_or_stay(trace):
    steps(trace)[3]["dropped"], steps(trace)[5]["dropped"] = [1, 2], []
    assert check_trace(trace)


def test_tight_cuts_that_no_optimal_basis_has_nonbasic_may_not_all_stay(tmp_path, monkeypatch):
    """Trying every basis, as `textbook` does, shows that none has cuts 1 to 3 at iteration 3."""
    model = read(
        """Maximize 0 a + 0 b + 0 c + 0 d + 0 e
        Subject To
         a - 4 b + 2 c - 2 d + 4 e <= 0
         4 a - d - 4 e <= 3
         -4 a + 4 c - 2 d + 2 e <= -1
         2 a + 2 b + 2 c + 2 d + 2 e = 3
        Binary a b c d e
        End"""
    )
    lexmax(model, trace=tmp_path / "run.json")
    trace = json.loads((tmp_path / "run.json").read_text())
    assert check_trace(trace)
    trace["status"], steps(trace)[3]["dropped"] = "limit", []
    del steps(trace)[4:]
    check = check_trace(trace)
    assert (check.valid, check.iteration) == (False, 3)
    assert "no optimal basis has the slacks of cuts 1, 2, 3 all nonbasic" in check.reason
    monkeypatch.setattr(bases, "MOST_PIVOTS", 0)
    assert check_trace(trace)  # A search that is cut short blames nobody.


def test_a_trace_holds_the_lowered_model(tmp_path):
    model = Model()
    x = model.semicontinuous("x", 4, 9)
    model.add(2 * x <= 7)
    model.maximize(x)
    solve(model, trace=tmp_path / "run.json")
    assert check_trace(tmp_path / "run.json", model)
    assert "another model" in check_trace(tmp_path / "run.json", model.relaxed()).reason


def test_what_follows_from_the_point_may_be_left_out(trace):
    for step in steps(trace):
        del step["alpha"], step["cut"]
        step["note"] = "anything"
        with suppress(TypeError):
            del step["point"]["y"]
    assert check_trace({key: trace[key] for key in ("format", "version", "model", "runs")})


def point(*values):
    return {"point": list(values)}


@pytest.mark.parametrize(
    ("iteration", "change", "reason"),
    [
        (
            0,
            point(1, 0, "5/6", 0),
            "the Booleans are (1, 0, 5/6), but the maximum is (1, 1/2, 1/2)",
        ),
        (0, point(1, 1, 1, 0), "breaks row 'weight' by 5"),
        (0, point(1, "1/2", "1/2", -1), "breaks the bound of 'y' by 1"),
        (0, {"point": {"a": 1, "b": 1, "c": 1}}, "the maximum is (1, 1/2, 1/2)"),
        (1, point(1, "1/2", "1/2", 0), "breaks cut 1, a + b <= 1"),
        (1, point(1, 0, 0.8333333333333333, 0), "the maximum is (1, 0, 5/6)"),
        (1, {"point": None}, "the set is not empty"),
        (7, point(0, 0, 1, 1), "breaks the threshold, with the objective 6; the set is empty"),
        (0, {"alpha": 3}, "alpha is 3, but the first fractional Boolean is in place 2"),
        (0, {"alpha": None}, "alpha is null"),
        (4, {"alpha": 1}, "no Boolean is fractional"),
        (1, {"cut": {"terms": [1, 1, 1, 0], "upper": 1}}, "(13) gives a - b + c <= 1"),
        (1, {"cut": {"terms": [1, -1, 1, 0], "upper": 2}}, "(13) gives a - b + c <= 1"),
        (1, {"cut": {"number": 1, "terms": [1, -1, 1, 0], "upper": 1}}, "another number than 2"),
        (1, {"cut": None}, "the cut is none"),
        (4, {"cut": {"terms": {"a": 1}, "upper": 0}}, "(13) gives none"),
        (1, {"dropped": [1]}, "no optimal basis drops it"),
        (4, {"dropped": [4]}, "no optimal basis drops it"),
        (3, {"dropped": []}, "cut 2 is kept, but its slack is 7/6"),
        (3, {"dropped": [2, 2]}, "cut 2 is dropped, but it is not in the set"),
        (3, {"dropped": [2, 4]}, "cut 4 is dropped, but it is not in the set"),
        (2, {"threshold": 1}, "the threshold changes before its problem is solved"),
        (5, {"threshold": None}, "no stricter threshold"),
        (7, {"threshold": "4"}, "no stricter threshold"),
    ],
)
def test_the_first_wrong_step_is_named(trace, iteration, change, reason):
    steps(trace)[iteration].update(change)
    steps(trace).append({"point": None})  # A later fault.
    result = check_trace(trace)
    assert (result.valid, result.run, result.iteration) == (False, 0, iteration)
    assert result.steps == iteration
    assert reason in result.reason


def test_a_run_ends_neither_early_nor_late(trace):
    steps(trace).append(steps(trace)[-1])
    assert check_trace(trace).reason == "the run goes on after an empty set"
    del steps(trace)[3:], trace["objective"], trace["bound"]
    assert check_trace(trace).reason == "the run ends here, but the point is fractional"
    assert check_trace(trace | {"status": "limit"})
    assert not check_trace(trace | {"status": "limit", "runs": trace["runs"] * 2})


def test_each_run_starts_with_no_cuts(trace):
    trace["runs"] = [{"steps": steps(trace)[:5]}, {"steps": steps(trace)[5:]}]
    result = check_trace(trace)
    assert (result.run, result.iteration) == (1, 0)


def test_the_order_counts(trace):
    assert check_trace(trace | {"order": ["c"]}).iteration == 0


@pytest.mark.parametrize(
    ("length", "ending", "reason"),
    [
        (8, {"status": "infeasible"}, "a run found a 0-1 point"),
        (8, {"status": "unbounded"}, "no improving ray"),
        (8, {"objective": "7"}, "no 0-1 point found is worth 7"),
        (8, {"objective": "5", "bound": None}, "optimal at 5, but the optimum is 6"),
        (8, {"status": "epsilon_optimal", "bound": "11/2"}, "the bound is 11/2, but the optimum"),
        (5, {"objective": "13/3", "bound": "13/3"}, "but the optimum is 6"),
        (5, {"objective": None, "bound": "100"}, "optimal at 13/3, but the optimum is 6"),
        (5, {"objective": "4", "bound": None}, None),
        (5, {"status": "epsilon_optimal", "objective": "4", "bound": "100"}, None),
    ],
)
def test_the_result_is_checked(trace, length, ending, reason):
    del steps(trace)[length:]
    result = check_trace(trace | ending)
    assert result.valid == (reason is None)
    assert (reason or "") in (result.reason or "")
    assert (result.run, result.steps) == (None, length)


def test_empty_sets_bear_out_no_point_and_only_their_own_thresholds(trace):
    del trace["objective"], trace["bound"]
    trace["runs"] = [{"steps": [{"threshold": 100, "point": None}]}]
    assert "no run found" in check_trace(trace).reason
    trace["status"] = "infeasible"
    assert check_trace(trace)
    assert "the model has a point" in check_trace(trace | {"runs": trace["runs"] * 2}).reason


@pytest.mark.parametrize(
    ("old", "new", "part"),
    [("<= 9", "<= 10", "rows"), ("+ y\n", "\n", "objective"), ("a b c", "a b c y", "variables")],
)
def test_a_trace_of_another_model_is_refused(old, new, part):
    assert check_trace(FROZEN, read(SUBJECT.replace(old, new))).reason.endswith(part)


def test_the_one_cost_may_be_complemented(tmp_path):
    model = small_model(1)
    model.minimize(model.variables[1])
    solve(model, trace=tmp_path / "trace.json")
    assert "~x1" in (tmp_path / "trace.json").read_text()
    assert check_trace(tmp_path / "trace.json", model)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("bilp-exact-trace", "other", 1, "expected a trace"),
        ('trace", "version": 1', 'trace", "version": 2', 1, "expected version 1"),
        ('"upper": "1", "integer": true', '"upper": "2", "integer": true', 2, "bounds of 0 or 1"),
        ('"sense": "max"', '"sense": "up"', 2, 'expected "min" or "max"'),
        ('["a", "b", "c"]', '["a", "y"]', 3, "it is continuous"),
        ('["a", "b", "c"]', "[0, 1, 2]", 3, "expected a string"),
        ('"dropped": [2]', '"droped": [2]', 9, "unknown key"),
        ('"dropped": [2]', '"dropped": ["2"]', 9, "expected an integer"),
        ('"b": "1/2", ', "", 6, "expected a value for 'b'"),
        ('"b": "1/2"', '"z": "1/2"', 6, "no variable named 'z'"),
        ('"b": "1/2"', '"b": "half"', 6, "expected a number, found 'half'"),
        ('"b": "1/2"', '"b": true', 6, "expected a number"),
        ('"alpha": 2', '"alpha": true', 6, "expected an integer"),
        ('"point": null, ', "", 13, 'expected the key "point"'),
        ('"optimal"', '["optimal"]', 16, "expected one of optimal"),
        ('"bound": "6"}', '"bound": ', 17, "is the file cut short?"),
    ],
)
def test_a_malformed_trace_is_bad_input(tmp_path, old, new, line, cause):
    (tmp_path / "trace.json").write_text(FROZEN.read_text().replace(old, new, 1))
    with pytest.raises(ReadError) as caught:
        check_trace(tmp_path / "trace.json")
    assert (caught.value.line, cause in caught.value.cause) == (line, True), caught.value


@pytest.mark.parametrize("change", [{"runs": []}, {"runs": [{"steps": []}]}, {"model": None}])
def test_a_trace_with_nothing_to_check_is_bad_input(trace, change):
    with pytest.raises(ReadError):
        check_trace(trace | change)


def test_python_callers_may_use_fractions_but_must_give_a_model(trace):
    steps(trace)[0]["point"]["b"] = Fraction(1, 2)
    assert check_trace(trace)
    with pytest.raises(ModelError, match="expected a Model"):
        check_trace(trace, "model.lp")


def test_the_command():
    def run(text, *flags):
        return CliRunner().invoke(main, ["check-trace", "-", *flags], input=text)

    right = run(FROZEN.read_text())
    assert (right.exit_code, right.stdout) == (0, "valid: 8 steps\n")
    wrong = run(FROZEN.read_text().replace('"dropped": [2]', '"dropped": []'), "--json")
    assert wrong.exit_code == 1
    assert json.loads(wrong.stdout) == {
        "version": 1,
        "valid": False,
        "steps": 3,
        "reason": "cut 2 is kept, but its slack is 7/6 and so basic: rule (11) drops it",
        "run": 0,
        "iteration": 3,
        "line": 9,
    }
    assert run("[]").exit_code == 2


def test_a_general_integer_is_said_to_run_as_its_digits(tmp_path):
    runs = [{"steps": [{"point": {"n": "1"}}]}]
    trace = {"format": "bilp-exact-trace", "version": 1, "runs": runs}
    (tmp_path / "trace.json").write_text(json.dumps(trace))
    with pytest.raises(ReadError, match="binary digits n#0"):
        check_trace(tmp_path / "trace.json", model=read("max n\nst\nn <= 3\ngen\nn\nend"))
