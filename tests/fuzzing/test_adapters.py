import shlex
import shutil
import sys

import highspy
import pytest

from bilp_exact import read
from bilp_exact.testing import judge
from bilp_exact.testing.conformance.traps import TRAPS
from bilp_exact.testing.solvers import load
from bilp_exact.testing.solvers.adapter import Crash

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
    assert adapter.version.startswith(version)
    for model in map(read, MODELS):
        judgement = judge(model, adapter.solve(model))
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
        assert judge(MODEL, load("highs").solve(MODEL)).verdict == "exact"


def script(code, *more):
    return shlex.join([sys.executable, "-S", "-c", code, "{model}", "{solution}", *more])


def test_a_command_runs_without_a_shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = (
        "import sys; open('words', 'w').write(' '.join(sys.argv[3:]));"
        "open(sys.argv[2], 'w').write('x1 1')"
    )
    claim = load(script(code) + " ; touch $HOME > other").solve(MODEL)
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
        load(script(code)).solve(MODEL)


def test_an_exit_code_beside_a_solution_is_no_crash():
    code = "import sys; open(sys.argv[2], 'w').write('x1 1'); sys.exit(30)"
    assert load(script(code)).solve(MODEL).values == [1]
