"""The guide's process may die, hang or print, and is never left behind."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from fractions import Fraction
from functools import cache
from itertools import count
from pathlib import Path

import pytest

from bilp_exact import Model, Status, read, solve
from bilp_exact.lp.choice import Engines
from bilp_exact.lp.guide import float_lp, process
from bilp_exact.lp.guide.process import Guide, GuideWarning
from bilp_exact.lp.tableau import Relaxation
from bilp_exact.methods.branch.formulation import Formulation
from tests.formats.samples import CASES
from tests.guide.samples import knapsacks
from tests.solving.samples import configure

highspy, psutil = pytest.importorskip("highspy"), pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="signals and forks")
ROOT = Path(__file__).parents[2]


@cache
def truth(seed=0):
    return solve(knapsacks(seed), guide="none").objective


def guided(seed=0, **options):
    result = solve(knapsacks(seed), guide="highs", **options)
    assert result.stats["guide"] == "highs"
    return result


def steps(result):
    return result.values, [result.stats[key] for key in ("nodes", "pivots", "solutions")]


def pid_of(guide):
    return guide.process._popen.pid


def signal_at(monkeypatch, request, number, which=lambda place: place == 2):
    """Send a signal to the guide just before some of its requests. Returns the pids hit."""
    ask, seen, hit = Guide.ask, [], []

    def asking(guide, name, *arguments, **options):
        if name == request and guide.process:
            seen.append(name)
            if which(len(seen)):
                hit.append(pid_of(guide))
                os.kill(hit[-1], number)
        return ask(guide, name, *arguments, **options)

    monkeypatch.setattr(Guide, "ask", asking)
    return hit


def has_ended(pid):
    for _ in range(1200):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT, **options)


@pytest.mark.parametrize("request_name", ["search", "solve", "probe"])
def test_a_death_in_mid_search_costs_one_warning(request_name, monkeypatch):
    configure(monkeypatch, cut_rounds=0, learning_work=0)  # They might leave no tree.
    hit = signal_at(monkeypatch, request_name, signal.SIGKILL)
    with pytest.warns(GuideWarning, match="died") as caught:
        result = guided(verify=True)
    assert (result.objective, len(caught), len(hit)) == (truth(), 1, 1)
    assert result.stats["pivots"] < 100  # A new process has taken over the LPs.


def test_a_guide_that_always_dies_is_given_up(monkeypatch):
    hit = signal_at(monkeypatch, "solve", signal.SIGSEGV, lambda _: True)
    with pytest.warns(GuideWarning) as caught:
        assert guided().objective == truth()
    assert (len(caught), len(hit)) == (1, 3)


def test_a_guide_that_hangs_is_killed(monkeypatch):
    hit = signal_at(monkeypatch, "search", signal.SIGSTOP)
    clock = process.monotonic  # It races while the stopped process is there.
    ticks = count(step=100)
    monkeypatch.setattr(
        process,
        "monotonic",
        lambda: clock() + (next(ticks) if any(map(psutil.pid_exists, hit)) else 0),
    )
    with pytest.warns(GuideWarning, match="hung"):
        assert guided().objective == truth()
    assert not psutil.pid_exists(hit[0])


def test_a_limit_acts_while_the_guide_hangs(monkeypatch):
    hit = signal_at(monkeypatch, "solve", signal.SIGSTOP)
    assert guided(progress=lambda _: bool(hit)).status is Status.LIMIT
    assert not psutil.pid_exists(hit[0])


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_the_users_error_is_not_taken_for_the_guides(error, monkeypatch):
    def progress(_):
        if hit:
            raise error

    hit = signal_at(monkeypatch, "search", signal.SIGSTOP)
    with pytest.raises(error):
        guided(progress=progress)
    assert guided().objective == truth()


@pytest.mark.filterwarnings("ignore::bilp_exact.lp.guide.process.GuideWarning")
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("guide_crash.lp", Fraction(700000000000000000080000000000007, 10**12)),
        ("guide_crash_presolve.json", 0),
        ("highspy_prints.json", -18584),
    ],
)
def test_models_on_which_highs_misbehaves(name, optimum):
    assert solve(read(CASES / "open" / name), guide="highs", verify=True).objective == optimum


def test_one_process_serves_run_after_run_and_each_takes_the_same_steps(monkeypatch):
    configure(monkeypatch, cut_rounds=0)
    process.stop_guides()
    first, started = guided(), set(process._running)
    guided(1)
    assert steps(guided()) == steps(guided(verify=True)) == steps(first)
    assert first.stats["nodes"] > 1
    assert len(started) == 1
    assert process._running == started


def test_an_idle_process_that_was_killed_is_replaced_in_silence():
    guided()
    process._idle[-1]._poll.poll()  # Its last reply is in the pipe.
    os.kill(pid := process._idle[-1]._popen.pid, signal.SIGKILL)
    assert has_ended(pid)
    with warnings.catch_warnings(action="error"):
        assert guided().objective == truth()


def test_a_check_of_wide_integers_counts_as_more_work():
    """HiGHS takes many times as long over each, and its head start must not grow with that."""

    def work(most):
        model = Model()
        model.add(sum(model.integer(f"x{j}", 0, most) for j in range(9)) >= 4)
        program = Formulation(Relaxation(model), None)
        with closing(Engines("highs", program, int, int)) as engines:
            return engines.make(program).search(None).work_for_a_check

    assert work(None) > 2 * work(1)


def test_the_search_is_not_waited_for_after_a_proof(monkeypatch):
    searches, start = [], float_lp.FloatLP.search
    monkeypatch.setattr(
        float_lp.FloatLP, "search", lambda *given: searches.append(start(*given)) or searches[-1]
    )
    result = solve(knapsacks(items=60), guide="highs", epsilon=200)
    assert result.status is Status.EPSILON_OPTIMAL
    assert [search.is_over for search in searches] == [False]


def test_threads_have_a_guide_each():
    with ThreadPoolExecutor(2) as pool:
        assert [*map(steps, pool.map(guided, [0, 1, 0]))] == [steps(guided(k)) for k in (0, 1, 0)]


def test_a_forked_daemon_has_a_guide_of_its_own():
    def work():
        answers.put((guided().objective, [each._popen.pid for each in process._running]))

    guided()
    ours, context = set(process._running), multiprocessing.get_context("fork")
    answers, child = context.SimpleQueue(), context.Process(target=work, daemon=True)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child.start()
    child.join()
    assert child.exitcode == 0
    objective, (pid,) = answers.get()
    assert objective == guided().objective == truth()
    assert process._running == ours
    assert has_ended(pid)


@pytest.mark.slow
def test_a_dask_worker_is_guided():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(n_workers=1, dashboard_address=None) as client:
        result = client.submit(solve, knapsacks(), guide="highs").result()
    assert steps(result) == steps(guided())


def test_a_solve_inside_the_users_own_highs():
    def hear(*_):
        found.append(found[0] if found else guided().objective)

    found, own = [], highspy.Highs()
    own.setOptionValue("output_flag", False)
    xs = [own.addBinary() for _ in range(9)]
    own.addConstr(sum((j + 7) * x for j, x in enumerate(xs)) <= 40)
    own.setOptionValue("presolve", "off")
    own.setCallback(hear, None)
    own.startCallback(highspy.cb.HighsCallbackType.kCallbackMipImprovingSolution)
    own.maximize(sum((j + 9) * x for j, x in enumerate(xs)))
    assert (found[0], round(own.getObjectiveValue())) == (truth(), 48)


SOLVE = """
import os, sys
from bilp_exact import solve
from bilp_exact.lp.guide import process
from tests.guide.samples import knapsacks
def pid():
    return next(iter(process._running))._popen.pid
"""


def test_a_death_between_requests_raises_no_sigpipe():
    code = """
import signal
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
guide = process.Guide(int)
guide.is_ready()
os.kill(pid(), 9)
os.waitid(os.P_PID, pid(), os.WEXITED | os.WNOWAIT)
print(guide.ask("reset"))
"""
    assert python(SOLVE + code).stdout == "None\n"


def test_highs_is_never_loaded_here_and_ends_with_us():
    code = "solve(knapsacks(), guide='highs'); print(pid(), 'highspy' in sys.modules)"
    pid, is_loaded = python(SOLVE + code).stdout.split()
    assert (is_loaded, psutil.pid_exists(int(pid))) == ("False", False)


def fake_highspy(folder, code):
    """An environment whose highspy is the real one, changed by `code`."""
    real = Path(highspy.__file__)
    (folder / "highspy").mkdir()
    header = f"import os, time\n__path__ = [{str(real.parent)!r}]\nfrom highspy import _core\n"
    (folder / "highspy" / "__init__.py").write_text(header + code)
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), *sys.path])}


def test_a_busy_guide_ends_when_we_are_killed(tmp_path):
    code = "_core._Highs.run = lambda _: (os.kill(os.getppid(), 9), time.sleep(600))"
    script = "process.Guide(int).is_ready(); g = process.Guide(int); g.is_ready(); "
    script += "print(*[each._popen.pid for each in process._running], flush=True); g.close(); "
    with pytest.raises(subprocess.CalledProcessError) as killed:
        python(
            SOLVE + script + "solve(knapsacks(), guide='highs')", env=fake_highspy(tmp_path, code)
        )
    assert [has_ended(int(pid)) for pid in killed.value.stdout.split()] == [True, True]


@pytest.mark.parametrize(
    ("code", "guide", "warning"),
    [
        ("_core.HIGHS_VERSION_MINOR = 10", None, ""),
        ("raise OSError", None, ""),
        ("os.abort()", None, "warning: the guide's process died"),
        ("_core._Highs.run = lambda _: _core.HighsStatus.kError", "highs", ""),
        (
            "r = _core._Highs.run; _core._Highs.run = lambda h: os.write(1, b'!') and r(h)",
            "highs",
            "",
        ),
    ],
)
def test_the_command_copes_with_any_highspy(code, guide, warning, tmp_path):
    arguments = "solve", "examples/budget.lp", "--json", "--guide", "highs"
    environment = fake_highspy(tmp_path, code)
    done = python("from bilp_exact.cli import main; main()", *arguments, env=environment)
    answer = json.loads(done.stdout)
    assert (answer["objective"], answer["stats"]["guide"]) == ("7", guide)
    assert done.stderr.partition(";")[0] == warning
    assert done.stderr.count("\n") == bool(warning)
