"""Solving with a certificate, and holding that against the result."""

import shutil
import subprocess
from itertools import count

import pytest

from bilp_exact import solve, verify

VIPRCHK = shutil.which("viprchk")
needs_viprchk = pytest.mark.skipif(not VIPRCHK, reason="viprchk is not on the PATH")

WAYS = {
    "sweep": {"method": "b", "search": "sweep"},
    "bisect": {"method": "b", "search": "bisect"},
    "branch": {"method": "branch"},
    "enumerate": {"method": "enumerate"},
    "auto": {},
}


def certified(model, path, **options):
    """The result, once its certificate is seen to prove just what it says."""
    result = solve(model, certificate=path, **options)
    checked = verify(path, model)
    assert checked.valid, checked.reason
    if result.status in ("infeasible", "unbounded"):
        assert checked.kind == result.status
    elif model.sense == "max":
        assert (checked.kind, checked.lower, checked.upper) == (
            "range",
            result.objective,
            result.bound,
        )
    else:
        assert (checked.kind, checked.lower, checked.upper) == (
            "range",
            result.bound,
            result.objective,
        )
    return result


def cut_short(model, path, looks, **options):
    """The same, stopped after so many looks at a clock that moves only when it is looked at."""
    ticks = count()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bilp_exact.model.limits.monotonic", lambda: next(ticks) / 32)
        return certified(model, path, time_limit=looks / 32, **options)


def assert_viprchk_accepts(path):
    done = subprocess.run([VIPRCHK, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Successfully" in done.stdout, done.stdout + done.stderr
