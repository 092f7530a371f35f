"""Model files, and in `solutions` the files in which solvers answer.

A reader takes text from `source`, and fills a `draft` of the model. A writer takes the model as
`writing` restates it, and its lines go to `output`. Each loads only when it is needed.
"""

import io
import os
import re
import warnings
from importlib import import_module
from typing import IO, Any

from bilp_exact.formats.source import Source, name_of, numbered_lines, read_text
from bilp_exact.model import Model, ReadError, ReadWarning, WriteError, require_model

__all__ = ["FORMATS", "WriteWarning", "read", "write"]

FORMATS = ("mps", "lp", "opb", "json")

_SUFFIX = re.compile(rf"\.({'|'.join(FORMATS)})(?:\.gz|\.bz2|\.xz)?\Z")


class WriteWarning(UserWarning):
    """A file states the same problem as the model, but with other names or rows."""


def read(source: Source | bytes, *, format: str | None = None) -> Model:
    r"""Read a model from a path, from "-" (standard input), from an open file, or from its text.

    A string is the model's text if it has a line break, or is one line of JSON or OPB.
    `format` is "mps", "lp", "opb" or "json". By default the name tells, or else the content.

    >>> print(read("Maximize x \n Subject To \n cap: 3 x <= 1 \n End"))
    maximize x
    cap: 3 x <= 1
    x >= 0
    """
    text, name = read_text(_opened(source))
    if format is not None and format not in FORMATS:
        raise ReadError(name, None, _unknown(format))
    if not text or text.isspace():
        raise ReadError(name, None, "expected a model, but the file is empty")
    format = format or _format_by_name(name) or _format_by_content(text)
    if format is None:
        line = next(numbered_lines(text))[0]
        raise ReadError(name, line, "cannot tell the format: expected MPS, CPLEX LP, OPB or JSON")
    try:
        model, notes = _parse(text, name, format)
    except ReadError as error:
        likely = _format_by_content(text)
        if likely is None or likely == format:
            raise
        hint = f"read as {format.upper()}, but it looks like {likely.upper()}"
        raise ReadError(name, error.line, f"{error.cause} ({hint})") from None
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return model


def write(
    model: Model,
    target: str | os.PathLike[str] | IO[str] | IO[bytes],
    *,
    format: str | None = None,
    portable: bool = False,
    scale_objective: bool = False,
) -> None:
    """Write a model to a path, to "-" (standard output) or to an open file, whole or not at all.

    `format` is "mps", "lp", "opb" or "json". By default the name tells. A model that the format
    cannot hold is a `WriteError`, and a change of names or rows is a `WriteWarning`.
    `portable` avoids the forms on which solvers disagree, and may negate the objective.
    `scale_objective` allows multiplying an objective that the format cannot hold as it is.
    """
    from bilp_exact.formats.output import whole_file

    require_model(model, WriteError)
    name = name_of(target) if target != "-" else "<stdout>"
    try:
        text, notes = _render(model, format or _format_by_name(name), portable, scale_objective)
    except WriteError as error:
        raise WriteError(f"cannot write {name}: {error}") from None
    for note in notes:  # First, so that a warning turned into an error leaves no file.
        warnings.warn(WriteWarning(f"{name}: {note}"), stacklevel=2)
    if isinstance(target, str | os.PathLike):
        with whole_file(target) as stream:
            stream.write(text)
    else:
        _write_to_stream(target, text, name)


def _parse(text: str, name: str, format: str) -> tuple[Model, list[ReadWarning]]:
    module = import_module(f"{__name__}.{'json_model' if format == 'json' else f'{format}.reader'}")
    model, notes = module.parse(text, name)
    return model, notes


def _render(
    model: Model, format: str | None, portable: bool, scale_objective: bool
) -> tuple[str, list[str]]:
    if format is None:
        raise WriteError(
            "expected a name that ends in .mps, .lp, .opb or .json, or a format (--to, format=)"
        )
    if format not in FORMATS:
        raise WriteError(_unknown(format))
    if format == "json":
        from bilp_exact.formats.json_model import render

        return render(model), []
    from bilp_exact.formats.writing import Restatement

    writer = import_module(f"{__name__}.{format}.writer")
    restated = Restatement(model, writer.holds, portable=portable, scale_objective=scale_objective)
    return "\n".join(writer.lines(restated)) + "\n", restated.notes()


def _write_to_stream(stream: Any, text: str, name: str) -> None:
    try:
        try:
            stream.write(text)
        except TypeError:
            stream.write(text.encode())
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise WriteError(f"cannot write {name}: {error}") from error


def _unknown(format: object) -> str:
    return f"expected one of the formats {', '.join(FORMATS)}, found {format!r}"


def _opened(source: Source | bytes) -> Source:
    """A stream in place of a model's own text."""
    if isinstance(source, bytes):
        return io.BytesIO(source)
    if not isinstance(source, str):
        return source
    line = source.strip()
    is_one_liner = line.endswith(";") or (line.startswith("{") and line.endswith("}"))
    if "\n" in source or "\r" in source or (is_one_liner and not os.path.exists(source)):
        stream = io.StringIO(source, newline="")
        stream.name = "<string>"
        return stream
    return source


def _format_by_name(name: str) -> str | None:
    match = _SUFFIX.search(name.lower())
    return match[1] if match else None


def _format_by_content(text: str) -> str | None:
    """By the first line that is not a comment."""
    has_star_comment = False
    for _, line in numbered_lines(text):
        start = line.lstrip()[:200].lower()
        if start.startswith(("\\", "/*", "//")):
            return "lp"
        if start.startswith(("*", "$")):
            has_star_comment = True
            continue
        if start.startswith("{"):
            return "json"
        if re.match(r"(name|rows|objsense?|objname)\b", start):
            return "mps"
        # lp_solve's files start as OPB's do, and would pass for 0-1 models. The LP reader
        # refuses them by name.
        if re.match(
            r"(min:|max:)?\s*([+-]?[0-9]+\s+~?x[0-9]+\b\s*)+([<>=;~x]|[+-]?[0-9]*$)", start
        ):
            return "opb"
        if re.match(r"min:|max:|[-+0-9@]", start) and re.search(r"^[ \t]*@", text, re.MULTILINE):
            return "opb"
        if has_star_comment or re.match(r"soft:|min:\s*;", start):
            return "opb" if re.match(r"min:|max:|soft:|[-+0-9\[]", start) else None
        return "lp" if start.startswith(("min", "max", "prob")) else None
    return "opb" if "#variable=" in text else None
