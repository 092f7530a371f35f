import shlex
import shutil
import sys

import highspy
import pytest

from bilp_exact import read
from bilp_exact.testing import judge
from bilp_exact.testing.conformance.traps import TRAPS
from bilp_exact.testing.sketch import Sketch
from bilp_exact.testing.solvers import load
from bilp_exact.testing.solvers.adapter import Crash
from bilp_exact.testing.solvers.flat import FlatModel
from bilp_exact.testing.solvers.isolation import Solver
from bilp_exact.testing.solvers.options import OptionError, parse_options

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


def ask(adapter, model, **options):
    return adapter.solve(FlatModel.of(Sketch.of(model)), options).claim()


@pytest.mark.parametrize(
    ("solver", "needs", "version"),
    [
        ("highs", None, "HiGHS 1."),
        ("scip", None, "SCIP 1"),
        ("cbc", "cbc", "CBC 2."),
        ("glpk", "glpsol", "GLPK "),
        ("scipy.optimize:milp", None, "scipy 1."),
        ("cbc {model}.lp solve solution {solution}", "cbc", "cbc sha256:"),
    ],
)
def test_a_real_solver_reads_each_model_as_we_mean_it(solver, needs, version):
    if needs and not shutil.which(needs):
        pytest.skip(f"{needs} is not on the PATH")
    adapter = load(solver)
    assert adapter.profile.version.startswith(version)
    for model in map(read, MODELS):
        judgement = judge(model, ask(adapter, model))
        assert judgement.verdict in ("exact", "within_tolerance"), f"{judgement}\n{model}"


def test_highs_shares_a_process_with_runs_on_more_threads():
    def run_on_three_threads():
        highs = highspy.Highs()
        highs.setOptionValue("threads", 3)
        highs.addVar(0, 1)
        return highs.run()

    highspy.Highs.resetGlobalScheduler(True)
    for _ in range(2):
        assert run_on_three_threads() == highspy.HighsStatus.kOk
        assert judge(MODEL, ask(load("highs"), MODEL)).verdict == "exact"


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


def needs(solver):
    program = {"cbc": "cbc", "glpk": "glpsol"}.get(solver)
    if program and not shutil.which(program):
        pytest.skip(f"{program} is not on the PATH")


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
        (script("pass"), "seed=1", "needs the word {options}"),
    ],
)
def test_a_bad_option_is_bad_input(solver, setting, message):
    needs(solver)
    with pytest.raises(OptionError, match=message):
        ask(load(solver), MODEL, **parse_options([setting]))


@pytest.mark.parametrize(
    ("solver", "options"),
    [("highs", {"time_limit": 0, "presolve": "off"}), ("scip", {"limits/time": 0})],
)
def test_an_option_counts_for_one_call(solver, options):
    model = read(TRAPS["greedy_knapsack"])
    sketch, solver = Sketch.of(model), Solver(solver)
    assert solver.ask(sketch, 60, options=options).answer.status == "limit"
    with pytest.raises(OptionError):
        solver.check({"no such": 1})
    assert judge(model, solver.ask(sketch, 60).answer).verdict == "exact"


@pytest.mark.parametrize("solver", ["highs", "scip", "cbc", "glpk"])
def test_the_solver_takes_each_variation(solver):
    needs(solver)
    adapter = load(solver)
    variations = adapter.profile.variations
    assert len(variations) >= 8
    settings = [{name: value} for name, values in variations.items() for value in values]
    for options in [adapter.profile.presolve_off, *settings]:
        assert ask(adapter, MODEL, **options).objective == pytest.approx(9), options
