"""The certificate of an unbounded model, which VIPR cannot state: a point and a ray."""

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import IO

from bilp_exact.model import Model, Result, Row, Variable
from bilp_exact.model.numbers import fraction_text, optional_text


def write_ray(model: Model, result: Result, stream: IO[str]) -> None:
    """Write the model with the point and the ray of `result`."""

    def by_name(terms: Mapping[int, Fraction]) -> dict[str, str]:
        return _texts({model.variables[j].name: a for j, a in terms.items()})

    document = {
        "format": "bilp-exact-ray",
        "version": 1,
        "sense": model.sense,
        "variables": [
            {"name": x.name, "integer": x.is_integer} | _sides(x) for x in model.variables
        ],
        "objective": by_name(model.objective.terms),
        "constant": fraction_text(model.objective.constant),
        "rows": [
            {"name": row.name, "terms": by_name(row.terms)} | _sides(row) for row in model.rows
        ],
        "point": _texts(result.values),
        "ray": _texts(result.ray or {}),
    }
    stream.write(json.dumps(document, indent=1) + "\n")


def _texts(values: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: fraction_text(value) for name, value in values.items()}


def _sides(ranged: Variable | Row) -> dict[str, str | None]:
    return {"lower": optional_text(ranged.lower), "upper": optional_text(ranged.upper)}
