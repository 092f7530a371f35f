"""The folder of a finding: how it is written, and how it is read in this and later releases.

Its record holds a checksum of each file. So we can tell our own files from those that someone has
edited since, and a folder with such a file is left alone.
"""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from bilp_exact.adapters.answer import Failure
from bilp_exact.adapters.options import Options, checked_options
from bilp_exact.formats import read
from bilp_exact.formats.output import whole_file
from bilp_exact.fuzzing.bug_report import bug_report, claimed_vectors
from bilp_exact.fuzzing.findings import Finding, file_text
from bilp_exact.fuzzing.harness import Harness, checked_terms, editable
from bilp_exact.fuzzing.privacy import portable_solver, without_paths
from bilp_exact.fuzzing.reproduction import name_of_test, reproduction, terms_in
from bilp_exact.judging import Judgement, Verdict
from bilp_exact.model import BilpError, Model, ModelError, WriteError
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.numbers import exact, fraction_text, optional_text, quoted

FORMAT, VERSION = "bilp-exact-finding", 2
RECORD = "finding.json"


def save(finding: Finding, out: Path, harness: Harness) -> None:
    """Write the finding's folder, or bring it up to date. A new one is named for its content.

    If someone has edited the folder and it holds another model, the finding moves to a new one.
    """
    solver = portable_solver(harness.solver.name, harness.solver.directory)
    shared = _shareable(finding, harness.solver.directory)
    failure, exhibits = shared.failure, shared.exhibits
    content = f"{solver!a} {sorted(failure.options.items())!a} {failure.model.digest()}"
    new_folder = out / f"{failure.verdict}_{_checksum(content.encode())[:8]}"
    folder = finding.folder or new_folder

    model = failure.model.to_model()
    texts = {f"model.{format}": file_text(model, format) for format in ("mps", "lp", "json")}
    # The file to hand on is one that the solver fails on by itself, if there is one.
    held = [name for name in ("model.mps", "model.json", "model.lp") if texts[name]]
    names = {"file": next(filter(exhibits.readers.get, held), held[0])}
    texts["original.json"] = file_text(finding.original.to_model(), "json")

    def add(role: str, name: str, text: str) -> None:
        if text:
            names[role], texts[name] = name, text

    proof = "certificate.json" if failure.is_unbounded else "certificate.vipr"
    add("certificate", proof, finding.certificate)
    if exhibits.script:
        add("script", f"reproduce{exhibits.script.suffix}", exhibits.script.text)
    add("log", "solver.log", exhibits.log)
    add("report", "report.md", bug_report(shared, harness, names.get("certificate")))
    test = reproduction(folder, failure, harness, solver, finding.profile.version)
    add("test", f"{name_of_test(folder)}.py", test)

    files = {name: text.encode(errors="backslashreplace") for name, text in texts.items() if text}
    record = {**_record(shared), **names, "solver": solver, "terms": harness.terms()}
    finding.folder = folder
    finding.is_edited = not _store(folder, files, record)
    finding.paths = {
        role: folder / name for role, name in names.items() if (folder / name).exists()
    }
    if finding.is_edited and folder != new_folder and not _holds(folder, model):
        finding.folder = new_folder
        save(finding, out, harness)


def inherit(finding: Finding, saved: "Saved", out: Path, harness: Harness) -> None:
    """Give `finding` the name and the history of the `saved` one, if it is that fault again."""
    record, solver = saved.record, portable_solver(harness.solver.name, harness.solver.directory)
    if (saved.verdict, record.get("solver")) == (finding.failure.verdict, solver):
        finding.folder = out / saved.path.resolve().name
        with suppress(BilpError, KeyError, TypeError):
            finding.original = editable(read(saved.path / "original.json"))
            finding.cases = [k for k in record["cases"] if isinstance(k, int)]
            finding.seed, finding.case = record["seed"], record["case"]


def make_folder(folder: Path) -> None:
    """Make `folder` if it is missing, and raise `WriteError` unless we can write in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"cannot make the folder {folder}: {error.strerror}") from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise WriteError(f"cannot write in the folder {folder}")


def _holds(folder: Path, model: Model) -> bool:
    with suppress(BilpError):
        return str(read(folder / "model.json")) == str(model)
    return False


def _store(folder: Path, files: Mapping[str, bytes], record: Mapping[str, Any]) -> bool:
    """Write the `files` and their `record`, unless that would undo an edit. Tell whether it did."""
    checksums = {name: _checksum(content) for name, content in files.items()}
    files = {**files, RECORD: _sealed({**record, "checksums": checksums})}
    ours = _checksums_in(folder / RECORD)
    try:
        paths = [path for path in folder.glob("*") if path.name in files or path.name in ours]
        present = {path.name: path.read_bytes() for path in paths}
        stale = [name for name, content in present.items() if content != files.get(name)]
        if any(_checksum(present[name]) != ours.get(name) for name in stale):
            return False
        for name in present.keys() - files.keys():
            (folder / name).unlink()
    except OSError as error:
        raise WriteError(f"cannot write in the folder {folder}: {error.strerror}") from None
    make_folder(folder)
    for name, content in files.items():
        if content != present.get(name):
            with whole_file(folder / name, binary=True) as stream:
                stream.write(content)
    return True


def _sealed(record: Mapping[str, Any]) -> bytes:
    """The record's text, with a checksum of the rest of it."""
    rest = {key: value for key, value in record.items() if key != "checksum"}
    sealed = {**rest, "checksum": _checksum(json.dumps(rest).encode())}
    return f"{json.dumps(sealed, indent=2)}\n".encode()


def _checksums_in(record: Path) -> dict[str, str]:
    """The checksums of the files that we wrote with this `record`, if it is as we wrote it."""
    with suppress(OSError, ValueError, RecursionError, AttributeError, KeyError, TypeError):
        text = record.read_bytes()
        if _sealed(content := json.loads(text)) == text:
            return {**content["checksums"], RECORD: _checksum(text)}
    return {}


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _shareable(finding: Finding, directory: str) -> Finding:
    """The finding, with no path in its options or in what the solver printed."""

    def clean(value: Any) -> Any:
        return without_paths(value, directory) if isinstance(value, str) else value

    failure, outcome, script = finding.failure, finding.failure.outcome, finding.exhibits.script
    if isinstance(outcome, Failure):
        outcome = outcome._replace(detail=clean(outcome.detail), output=clean(outcome.output))
    failure = replace(
        failure,
        options={name: clean(value) for name, value in failure.options.items()},
        outcome=outcome,
        blame=tuple(each._replace(value=clean(each.value)) for each in failure.blame or ()),
    )
    script = script._replace(text=clean(script.text)) if script else None
    exhibits = finding.exhibits._replace(script=script, log=clean(finding.exhibits.log))
    return replace(finding, failure=failure, exhibits=exhibits, paths={})


def _record(finding: Finding) -> dict[str, Any]:
    failure = finding.failure
    known, claim, outcome = failure.exact, failure.claim, failure.outcome
    return {
        "format": FORMAT,
        "version": VERSION,
        **finding.to_json(),
        "exact": {
            "status": known.status,
            "objective": optional_text(known.objective),
            "values": _texts(known.values),
            "ray": _texts(known.ray),
        },
        "claim": {
            "status": claim.status,
            "objective": optional_text(claim.objective),
            "bound": optional_text(claim.bound),
            **{part: _texts(vector) for part, vector in claimed_vectors(failure).items()},
        },
        "judgement": outcome.to_json() if isinstance(outcome, Judgement) else None,
        "output": outcome.output if isinstance(outcome, Failure) else None,
    }


def _texts(values: Mapping[str, Fraction] | None) -> dict[str, str] | None:
    return {name: fraction_text(x) for name, x in values.items()} if values else None


class Saved(NamedTuple):
    """A finding's folder or a model file, as it is read from `path`. A file has no `verdict`."""

    path: Path
    model: Model
    options: Options
    terms: Mapping[str, Any]
    record: Mapping[str, Any]
    verdict: Verdict | None = None
    witness: tuple[Fraction, ...] = ()

    def editable(self) -> EditableModel:
        """The model for a solver, with the point that refuted it before."""
        model = editable(self.model)
        return replace(model, point=[*self.witness] * (len(self.witness) == len(model.columns)))


def read_saved(path: str, format: str | None = None) -> list[Saved]:
    """The model in a file, or a finding, or each of those in a folder of findings."""
    place = Path(path)
    if place.name == RECORD:
        return [_read_finding(place)]
    if not place.is_dir():
        return [Saved(place, read(path, format=format), {}, {}, {})]
    if not (findings := findings_in(place)):
        raise ModelError(f"the folder {quoted(path)} holds no finding")
    return findings


def findings_in(folder: Path) -> list[Saved]:
    """The finding that `folder` is, or else those at any depth below it."""
    records = [*folder.glob(RECORD)] or sorted(folder.rglob(RECORD))
    return list(map(_read_finding, records))


def _read_finding(record: Path) -> Saved:
    try:
        content = json.loads(record.read_bytes())
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise ModelError(f"expected the format {FORMAT!r}")
        if (version := content.get("version")) not in (1, VERSION):
            raise ModelError(f"expected the version 1 or {VERSION}, found {quoted(repr(version))}")
        if (verdict := content.get("verdict")) not in list(Verdict):
            raise ModelError(f"expected a verdict, found {quoted(repr(verdict))}")
        options = checked_options(content.get("options"))
        # Version 1 states its terms only in its test.
        test = record.with_name(os.path.basename(str(content.get("test"))) or RECORD)
        terms = checked_terms(terms_in(test) if version == 1 else content.get("terms", {}))
    except OSError as error:
        raise ModelError(f"cannot read {record}: {error.strerror}") from None
    except (ValueError, RecursionError, ModelError) as error:
        raise ModelError(f"{record}: {error}") from None
    model = read(record.with_name("model.json"))
    saved = Saved(record.parent, model, options, terms, content, Verdict(verdict))
    with suppress(KeyError, TypeError, ModelError):  # The point only saves us a search.
        values = content["exact"]["values"]
        return saved._replace(witness=tuple(exact(values[x.name]) for x in model.variables))
    return saved
