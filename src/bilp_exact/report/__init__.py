"""A run as one self-contained HTML page. See docs/reference/report.md.

`log` listens to the run, and `page` puts the sections together. `plane`, `tree`, `thresholds`,
`iterations` and `counts` each render one, from the pieces in `parts` and `polygon`.
"""

from collections.abc import Callable
from os import PathLike
from typing import Any

from bilp_exact import solving
from bilp_exact.formats.output import whole_file
from bilp_exact.model import Model, ModelError, Result
from bilp_exact.report.log import RunLog
from bilp_exact.report.page import page

__all__ = ["lexmax", "solve"]


def solve(
    model: Model, path: str | PathLike[str], *, title: str | None = None, **options: Any
) -> Result:
    """Call `bilp_exact.solve` with `options`, and write the run to `path` as a page.

    The page has no say in the method or the optimum. `title` is the model's name by default.
    The option `tableaux` lists the iterations whose tableaux are shown, in place of the first few.
    """
    return _report(solving.solve, model, path, title, options)


def lexmax(
    model: Model, path: str | PathLike[str], *, title: str | None = None, **options: Any
) -> Result:
    """Call `bilp_exact.lexmax` with `options`, and write the run to `path` as a page."""
    return _report(solving.lexmax, model, path, title, options)


def _report(
    run: Callable[..., Result],
    model: Model,
    path: str | PathLike[str],
    title: str | None,
    options: dict[str, Any],
) -> Result:
    if not isinstance(tableaux := options.pop("tableaux", ()), list | tuple | set | range):
        raise ModelError(f"tableaux must be a list of iterations, not {tableaux!r}")
    log = RunLog(model, options.get("epsilon"), tableaux, is_lexmax=run is solving.lexmax)
    with whole_file(path) as stream:  # Opened first, so that a bad path does not cost a whole run.
        result = run(model, **log.listening(options))
        stream.write(page(title or model.name or "Model", log, result))
    return result
