"""A solver in another environment, which has nothing of ours."""

import os
import subprocess
import sysconfig
import venv
from fractions import Fraction
from pathlib import Path

import highspy
import numpy
import pytest

from bilp_exact.adapters.answer import SolverError
from bilp_exact.adapters.isolation import Solver
from bilp_exact.adapters.options import OptionError
from tests.adapters.solvers import editable

MODEL = editable("max 0.3 x + 0.2 y\nst\nx + y <= 1\nbin x y\nend")
SOLVER = """\
import importlib.util, os, time

__version__ = "0.7"

def solve(c, *, options, **problem):
    assert not importlib.util.find_spec("gmpy2") and not importlib.util.find_spec("bilp_exact")
    print("a line of the log")
    exec(options.get("do", ""))
    return {"status": "optimal", "x": (1, 0), "fun": c[0], "bound": c[0] + c[1]}
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    home = tmp_path_factory.mktemp("other")
    venv.create(home, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    (packages / "mine.py").write_text(SOLVER)
    for module in highspy, numpy:
        folder = Path(module.__file__).parent
        for part in folder.parent.glob(f"{folder.name}*"):
            (packages / part.name).symlink_to(part)
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        yield str(home / "bin" / "python")


def test_a_built_in_solver(python):
    assert subprocess.run([python, "-c", "import gmpy2"], capture_output=True).returncode
    solver = Solver("highs", python=python)
    answer = solver.solve(MODEL, 60, options={"presolve": "off"})
    assert (answer.status, answer.objective, answer.values) == ("optimal", 0.3, [1, 0])
    assert solver.profile().version == f"HiGHS {highspy.Highs().version()}"
    with pytest.raises(OptionError, match="did you mean 'presolve'"):
        solver.check({"presolv": "off"})


def test_a_function_with_each_way_to_fail(python):
    solver = Solver("mine:solve", fractions=True, python=python)

    def failure(do, seconds=60):
        failure = solver.solve(MODEL, seconds, options={"do": do})
        assert "a line of the log" in failure.output or failure.verdict == "hang"
        return f"{failure.verdict}: {failure}"

    assert solver.profile().version == "mine 0.7"
    assert failure("1 / 0").startswith("crash: the solver raises ZeroDivisionError at <string>:1")
    assert failure("os.abort()") == "crash: the solver dies of SIGABRT"
    assert failure("os._exit(7)") == "crash: the solver exits with the code 7"
    assert failure("time.sleep(600)", 0.1) == "hang: the solver gives no answer in time"
    assert solver.log(MODEL, 60, options={"do": "os.kill(os.getpid(), 9)"}) == "a line of the log\n"
    claim = solver.solve(MODEL, 60).claim()
    assert (claim.objective, claim.bound) == (Fraction(3, 10), Fraction(1, 2))


@pytest.mark.slow
def test_a_hung_solver_is_killed(python, tmp_path):
    solver, pid = Solver("mine:solve", python=python), tmp_path / "pid"
    solver.solve(MODEL, 60, options={"do": f"open({str(pid)!r}, 'w').write(str(os.getpid()))"})
    assert solver.solve(MODEL, 0.1, options={"do": "while True: pass"}).verdict == "hang"
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid.read_text()), 0)


@pytest.mark.parametrize(
    ("solver", "other", "message"),
    [
        ("cbc", None, "'cbc' is a program, so no Python runs it"),
        ("highs", "no/such/python", "found no Python 'no/such/python' that can be run"),
        pytest.param("highs", "true", "true is no Python of release 3.10", marks=pytest.mark.slow),
        pytest.param("scip", None, "needs pyscipopt, which .*python lacks", marks=pytest.mark.slow),
        pytest.param("ours:solve", None, "No module named 'ours'", marks=pytest.mark.slow),
    ],
)
def test_an_environment_that_will_not_do_is_bad_input(solver, other, message, python):
    with pytest.raises(SolverError, match=message):
        Solver(solver, python=other or python).profile()
