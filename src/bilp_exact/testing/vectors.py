"""Test vectors for other implementations: problems in the paper's form, answers and traces."""

import json
import os
import tempfile
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from typing import Any

from bilp_exact.formats import write
from bilp_exact.fuzzing.generation import random_model
from bilp_exact.model import Model, Result, WriteError
from bilp_exact.model.editable import EditableModel, EditableRow
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import fraction_text, optional_text
from bilp_exact.solving import lexmax, solve

FORMAT, VERSION = "bilp-exact-vectors", 1

# Most random models need no cut, so each case in turn is the longest run of so many.
_DRAWS = (1, 10, 25, 50)


def write_vectors(
    folder: str | os.PathLike[str], *, cases: int, seed: int, **options: Any
) -> dict[str, Any]:
    """Fill a new or empty `folder`, whole or not at all, and return its index.

    `options` are those of `random_model`.
    """
    target = Path(folder)
    try:
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise WriteError(f"cannot write {target}: expected a new or empty folder")
        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".bilp-", dir=target) as name:
            draft, entries = Path(name), []
            for number in range(cases):
                candidates = islice(_problems(f"{seed}/{number}", options), _DRAWS[number % 4])
                model = max(candidates, key=lambda each: lexmax(each).stats["iterations"])
                entries.append(_write_case(model, draft, f"{number:04}"))
            index = {"format": FORMAT, "version": VERSION, "seed": seed, "cases": entries}
            (draft / "index.json").write_text(json.dumps(index, indent=1) + "\n", "utf-8")
            for file in sorted(draft.iterdir()):
                file.rename(target / file.name)
    except OSError as error:
        raise WriteError(f"cannot write {target}: {error.strerror}") from error
    return index


def _problems(seed: str, options: dict[str, Any]) -> Iterator[Model]:
    for draw in count():
        model = random_model(f"{seed}/{draw}", bounded=True, **options)
        if any(x.is_integer for x in model.variables):
            yield _in_the_papers_form(EditableModel.of(model))


def _in_the_papers_form(model: EditableModel) -> Model:
    """A bounded mixed 0-1 model as (1)-(5): Booleans first, x >= 0, rows <= and then rows =."""
    columns = model.columns
    model.keep_columns(sorted(range(len(columns)), key=lambda j: not columns[j].is_integer))
    for j, x in enumerate(model.columns):
        if not x.is_integer:
            model.shift_column(j, -(x.lower or ZERO))
        upper = ONE if x.is_integer else None
        model.rows.append(
            EditableRow(x.lower or None, None if x.upper == upper else x.upper, {j: ONE})
        )
        x.lower, x.upper, x.name = ZERO, upper, ""
    inequalities, equations = [], []
    for row in model.rows:
        if row.is_point:
            equations.append(EditableRow(row.lower, row.upper, row.terms))
            continue
        if row.upper is not None:
            inequalities.append(EditableRow(None, row.upper, row.terms))
        if row.lower is not None:
            inequalities.append(
                EditableRow(None, -row.lower, {j: -a for j, a in row.terms.items()})
            )
    model.rows, model.constant = inequalities + equations, ZERO
    if model.sense == "min":
        model.flip_sense()
    return model.to_model()


def _write_case(model: Model, folder: Path, stem: str) -> dict[str, Any]:
    file, first, second = f"{stem}.json", f"{stem}.lexmax.json", f"{stem}.optimum.json"
    write(model, folder / file)
    greatest = lexmax(model, trace=folder / first)
    optimum = solve(model, search="bisect", trace=folder / second)
    return {"model": file, "lexmax": _answer(greatest, first), "optimum": _answer(optimum, second)}


def _answer(result: Result, trace: str) -> dict[str, Any]:
    return {
        "status": str(result.status),
        "objective": optional_text(result.objective),
        "values": {name: fraction_text(value) for name, value in result.values.items()},
        "iterations": result.stats["iterations"],
        "trace": trace,
    }
