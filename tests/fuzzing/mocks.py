"""Solvers that misbehave, called as `scipy.optimize.milp` is."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from bilp_exact import milp


def _has_equality(problem):
    return (problem["constraints"].lb == problem["constraints"].ub).any()


def segfaults(c, **problem):
    if _has_equality(problem):
        print("presolving an equality", flush=True)
        os.kill(os.getpid(), signal.SIGSEGV)
    return milp(c, **problem)


def raises(c, **problem):
    if _has_equality(problem):
        raise ZeroDivisionError("no pivot")
    return milp(c, **problem)


def exits(c, **problem):
    os._exit(7)


def hangs(c, **problem):
    """It also leaves a child behind, and notes both in the file `pids`."""
    if _has_equality(problem):
        child = subprocess.Popen(["sleep", "600"], start_new_session=True)
        with open("pids", "a") as file:
            print(os.getpid(), child.pid, file=file)
        time.sleep(600)
    return milp(c, **problem)


def fails_once(c, **problem):
    if not (mark := Path("has_failed")).exists():
        mark.touch()
        raise RuntimeError("a stray bit")
    return milp(c, **problem)


def gives_up(c, **problem):
    return {"status": 1}


def chatters(c, **problem):
    print("log " * 50_000)
    print("warning", file=sys.stderr)
    return milp(c, **problem)


def is_a_little_off(c, **problem):
    answer = milp(c, **problem)
    return answer | {"fun": float(answer.fun) + 1e-8} if answer.status == 0 else answer


def raises_with_an_option(c, *, options, **problem):
    if options.get("cuts") == 3:
        raise OSError(f"cannot open {os.path.abspath('cuts/table')}")
    return milp(c, **problem)


def says_infeasible(c, **problem):
    return {"status": 2}


def has_two_faults(c, **problem):
    """Both have one symptom, so that only the models tell them apart."""
    is_empty = ~problem["constraints"].A.any(axis=1)
    is_free = problem["bounds"].lb == -float("inf")
    return {"status": 2} if is_empty.any() or is_free.any() else milp(c, **problem)
