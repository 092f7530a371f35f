"""Solvers whose faults have a switch, or lie in more of the answer than its point."""

from bilp_exact import milp


def has_two_parts(c, *, options, **problem):
    """Each of the two faults has a switch, and shows in two ways."""
    answer, bounds = milp(c, **problem), problem["bounds"]
    is_free, is_fixed = (bounds.lb == -float("inf")).any(), (bounds.lb == bounds.ub).any()
    is_wrong = (is_free and options.get("free", 1)) or (is_fixed and options.get("fixed", 1))
    if not is_wrong or answer.status != 0:
        return answer
    return answer | {"fun": 2 * abs(float(answer.fun)) + 1} if c.sum() > 0 else {"status": 2}


def overstates_its_bound(c, **problem):
    answer = milp(c, **problem)
    if answer.status != 0:
        return answer
    bound = float(answer.fun) + 1000 + abs(float(answer.fun))
    return {"status": 0, "x": answer.x, "fun": answer.fun, "bound": bound}


def has_no_duals(c, **problem):
    answer, zeros = milp(c, **problem), [0] * len(problem["constraints"].A)
    return {"status": answer.status, "x": answer.x, "fun": answer.fun, "duals": zeros or None}
