import shlex
import shutil
import sys

import highspy
import pytest
from scipy.optimize import milp

from bilp_exact import read
from bilp_exact.adapters import BUILT_IN
from bilp_exact.adapters.answer import Crash, SolverError
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.host import Request, _outcome
from bilp_exact.adapters.isolation import Solver
from bilp_exact.adapters.options import OptionError, parse_options
from bilp_exact.model.editable import EditableModel
from bilp_exact.testing import Tolerances, assert_solves, judge
from bilp_exact.testing.conformance.traps import TRAPS
from tests.adapters.solvers import ask, load, needs

# One model for each thing that solvers' readers disagree on.
MODELS = [
    TRAPS[name]
    for name in (
        "no_rows",
        "no_objective",
        "objective_constant",
        "odd_partition",
        "empty_row_that_fails",
        "negative_upper_bound",
        "no_integer_between_bounds",
        "integer_with_no_upper_bound",
        "free_integer",
        "range_from_below",
        "range_from_above",
        "unbounded_column",
        "beale_cycling",
    )
]
MODEL = read(TRAPS["objective_constant"])


@pytest.mark.parametrize(
    ("solver", "program", "version"),
    [
        ("highs", None, "HiGHS 1."),
        ("scip", None, "SCIP 1"),
        ("cbc", "cbc", "CBC 2."),
        ("glpk", "glpsol", "GLPK "),
        ("lp_solve", "lp_solve", "lp_solve 5."),
        ("scipy.optimize:milp", None, "scipy 1."),
        ("cbc {model}.lp solve solution {solution}", "cbc", "cbc sha256:"),
    ],
)
def test_a_real_solver_reads_each_model_as_we_mean_it(solver, program, version):
    if program and not shutil.which(program):
        pytest.skip(f"{program} is not on the PATH")
    adapter = load(solver)
    assert adapter.profile.version.startswith(version)
    hangs = [TRAPS["no_integer_between_bounds"]] if solver == "lp_solve" else []  # A true fault.
    for model in (read(text) for text in MODELS if text not in hangs):
        judgement = judge(model, ask(adapter, model))
        assert judgement.verdict in ("exact", "within_tolerance"), f"{judgement}\n{model}"


def test_highs_may_change_its_number_of_threads():
    solver = Solver("highs")
    for threads in 1, 3, 1:
        assert (
            solver.solve(EditableModel.of(MODEL), 60, options={"threads": threads}).objective == 9
        )


def script(code, *more):
    return shlex.join([sys.executable, "-S", "-c", code, "{model}", "{solution}", *more])


def test_a_command_runs_without_a_shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = (
        "import sys; open('words', 'w').write(' '.join(sys.argv[3:]));"
        "open(sys.argv[2], 'w').write('x1 1')"
    )
    claim = ask(load(script(code) + " ; touch $HOME > other"), MODEL)
    assert judge(MODEL, claim).verdict == "exact"
    assert [path.name for path in tmp_path.iterdir()] == ["words"]
    assert (tmp_path / "words").read_text() == "; touch $HOME > other"


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("raise SystemExit(3)", "exits with the code 3"),
        ("import os; os.kill(os.getpid(), 9)", "dies of SIGKILL"),
        ("pass", "writes no solution file"),
        ("import sys; open(sys.argv[2], 'w').write('what?')", "cannot be read"),
    ],
)
def test_how_a_command_crashes(code, cause):
    with pytest.raises(Crash, match=cause):
        ask(load(script(code)), MODEL)


def test_an_exit_code_beside_a_solution_is_no_crash():
    code = "import sys; open(sys.argv[2], 'w').write('x1 1'); sys.exit(30)"
    assert ask(load(script(code)), MODEL).values == [1]


@pytest.mark.parametrize(
    ("solver", "setting", "message"),
    [
        ("highs", "presolv=off", "no option 'presolv'; did you mean 'presolve'"),
        ("highs", "presolve=perhaps", "'presolve' cannot be 'perhaps'"),
        ("highs", "threads=1.5", "takes a whole number"),
        ("scip", "lp/scalin=0", "did you mean 'lp/scaling'"),
        ("scip", "lp/scaling=9", "'lp/scaling' cannot be '9'"),
        ("scip", "heuristics=bold", "one of aggressive, default, fast, off"),
        ("cbc", "fuzziness=1", "CBC has no option 'fuzziness'"),
        ("cbc", "presolve=perhaps", "cannot be 'perhaps'"),
        ("glpk", "fuzziness=true", "GLPK has no option"),
        ("glpk", "tmlim=soon", "cannot be 'soon'"),
        ("lp_solve", "fuzziness=true", "lp_solve has no option 'fuzziness'"),
        ("lp_solve", "piv0=3", "cannot be '3'"),
        ("xpress", "presolv=0", "did you mean 'presolve'"),
        ("xpress", "presolve=half", "takes a whole number"),
        ("gurobi", "Presolv=0", "did you mean 'Presolve'"),
        ("gurobi", "Presolve=7", "takes -1 to 2"),
        ("cplex", "preprocessing=0", "CPLEX has no option"),
        ("cplex", "lpmethod=99", "cannot be '99'"),
        ("cpsat", "random_sed=1", "did you mean 'random_seed'"),
        ("cpsat", "search_branching=WILD", "cannot be 'WILD'"),
        (script("pass"), "seed=1", "needs the word {options}"),
    ],
)
def test_a_bad_option_is_bad_input(solver, setting, message):
    needs(solver)
    with pytest.raises(OptionError, match=message):
        (Solver(solver) if solver == "cpsat" else load(solver)).check(parse_options([setting]))


@pytest.mark.parametrize(
    ("solver", "options"),
    [("highs", {"time_limit": 0, "presolve": "off"}), ("scip", {"limits/time": 0})],
)
def test_an_option_counts_for_one_call(solver, options):
    model = read(TRAPS["greedy_knapsack"])
    editable, solver = EditableModel.of(model), Solver(solver)
    assert solver.solve(editable, 60, options=options).status == "limit"
    with pytest.raises(OptionError):
        solver.check({"no such": 1})
    assert judge(model, solver.solve(editable, 60).claim()).verdict == "exact"


@pytest.mark.slow
@pytest.mark.parametrize("solver", BUILT_IN)
def test_the_solver_takes_each_variation(solver):
    needs(solver)
    solver, editable = Solver(solver), EditableModel.of(MODEL)
    profile = solver.profile()
    assert len(profile.variations) >= 8
    settings = [{name: value} for name, values in profile.variations.items() for value in values]
    for options in [profile.presolve_off, profile.heuristics_off, *settings]:
        assert solver.solve(editable, 60, options=options).objective == pytest.approx(9), options


@pytest.mark.parametrize("solver", ["gurobi", "cplex", "xpress", "cpsat"])
def test_an_optional_solver_reads_each_model_as_we_mean_it(solver):
    needs(solver)
    crossed = ["min x\nst\n2 <= x + y <= 1\nbin x y\nend", "min x\nbounds\n2 <= x <= 1\ngen x\nend"]
    tenths = "max 0.3 x + 0.25 y + 0.1\nst\n0.1 <= 0.2 x + 0.3 y <= 0.45\nbin x y\nend"
    for model in map(read, [*MODELS, *crossed, tenths]):
        answer = Solver(solver).solve(EditableModel.of(model), 60)
        fits = all(x.is_integer and None not in (x.lower, x.upper) for x in model.variables)
        if solver == "cpsat" and not fits:
            assert answer.verdict == "undecided"
        else:
            assert judge(model, answer.claim()).verdict in ("exact", "within_tolerance"), model


@pytest.mark.parametrize("solver", ["highs", "scip", milp])
@pytest.mark.parametrize(
    ("model", "threshold"),
    [
        ("max x\nst\nx <= 1e20\nend", "1e20 or more as infinite"),
        ("max x\nst\n1e-10 x <= 1\nend", "1e-9 or less as zero"),
    ],
)
def test_a_documented_threshold_is_named_and_not_blamed(solver, model, threshold):
    with pytest.raises(AssertionError, match=f"^undecided: .*{threshold}"):
        assert_solves(solver, read(model.replace("1e20", "99999999999999999999")))


def test_highs_may_refuse_a_huge_coefficient():
    with pytest.raises(AssertionError, match=r"^undecided: HiGHS refuses a coefficient of 1e15"):
        assert_solves("highs", read("max x\nst\n1e15 x <= 1e15\nend"))
    assert (
        Solver("highs").excuse(EditableModel.of(read("max x\nst\n9e14 x + 2e-9 y <= 9e19\nend")))
        is None
    )


def test_an_error_in_our_adapter_is_no_crash(monkeypatch):
    adapter = load("highs")
    monkeypatch.delattr(highspy, "HighsLp")
    outcome = _outcome(adapter, Request("solve", (FlatModel.of(EditableModel.of(MODEL)), {})))
    assert isinstance(outcome, SolverError)
    assert "no fault of the solver: AttributeError" in str(outcome)


@pytest.mark.parametrize(
    "model",
    [
        "max y\nst\ny - 9.094947017729282379150390625e-13 x <= 0.5\nbounds\nx <= 1\nend",
        "min 1.000005 x + y + 1.000003 z\nst\n2 x + 2 y + 2 z >= 1\nbin x y z\nend",
    ],
)
def test_cbc_is_not_blamed_for_its_reader_or_its_increment(model):
    needs("cbc")
    assert_solves("cbc", read(model), tolerances=Tolerances(gap=0))
    assert_solves(
        "cbc {model} increment 0 solve printingOptions integer solution {solution}", read(model)
    )


def test_a_command_gets_its_options_as_words(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = (
        "import sys; open('words', 'w').write(str(sys.argv[3:]));"
        "open(sys.argv[2], 'w').write('x1 1')"
    )
    ask(load(script(code, "{options}")), MODEL, seed=3, note="a b; {model}")
    assert (tmp_path / "words").read_text() == "['seed=3', 'note=a b; {model}']"


def test_opb_takes_fractional_costs_and_leaves_other_models_undecided():
    code = "import sys; open(sys.argv[2], 'w').write('s OPTIMUM FOUND\\no -3\\nv x1 -x2')"
    solver = Solver(script(code).replace("{model}", "{model}.opb"))
    model = read("max 0.75 x + 0.5 y + 1\nst\nx + y <= 1.5\nbin x y\nend")
    assert judge(model, solver.solve(EditableModel.of(model), 60).claim()).verdict == "exact"
    assert solver.solve(EditableModel.of(model.relaxed()), 60).verdict == "undecided"


@pytest.mark.slow
def test_a_solver_that_starts_afresh_has_forgotten_earlier_models(tmp_path):
    code = (
        "calls = []\ndef solve(c, **_):\n    calls.append(c)\n    return {'status': len(calls)}\n"
    )
    (tmp_path / "counter.py").write_text(code)
    solver, editable = Solver("counter:solve", directory=str(tmp_path)), EditableModel.of(MODEL)
    statuses = [solver.solve(editable, 60, afresh=each).status for each in (False, False, True)]
    assert statuses == ["limit", "infeasible", "limit"]


@pytest.mark.parametrize("words", ["lp_solve failed", "Accuracy error"])
def test_lp_solve_fails_in_its_own_words(words):
    with pytest.raises(Crash, match=f"^lp_solve ends with '{words}'$"):
        load("lp_solve").claim("unread", f"set_XXXX\n{words}\n", MODEL)
