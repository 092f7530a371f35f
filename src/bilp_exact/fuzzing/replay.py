"""Run saved findings again, and tell which of them still fail."""

from collections import Counter
from collections.abc import Container, Sequence
from enum import StrEnum
from typing import Any, NamedTuple
from xml.etree import ElementTree

from bilp_exact.adapters.options import OptionError, Options
from bilp_exact.fuzzing.diagnosis import run
from bilp_exact.fuzzing.findings import in_decimals
from bilp_exact.fuzzing.folder import Saved
from bilp_exact.fuzzing.harness import Harness
from bilp_exact.judging import Verdict
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import one_line


class State(StrEnum):
    """What has become of a finding."""

    FAILS = "fails"
    CHANGED = "changed"  # It fails with another verdict, or it is undecided.
    FIXED = "fixed"


class Replay(NamedTuple):
    """One more run of the saved `finding`, whose verdict once `was` this. `story` tells it all."""

    finding: str
    was: Verdict | None
    verdict: Verdict
    reason: str
    has_failed: bool = False
    story: str = ""
    seconds: float = 0

    @property
    def state(self) -> State:
        if self.has_failed:
            return State.FAILS if self.was in (None, self.verdict) else State.CHANGED
        return State.CHANGED if self.verdict == Verdict.UNDECIDED else State.FIXED

    def to_json(self) -> dict[str, Any]:
        keys = ("finding", "state", "was", "verdict", "reason")
        return {key: getattr(self, key) for key in keys}

    def __str__(self) -> str:
        why = "" if self.state == State.FIXED else f"  {self.verdict}: {self.reason}"
        return one_line(f"{self.state:<8} {self.finding}{why}")


def replayed(harness: Harness, saved: Saved, options: Options, given: Container[str]) -> Replay:
    """Run a finding with its own options and terms, but for the `options` and the terms `given`."""
    harness = harness.under({name: x for name, x in saved.terms.items() if name not in given})
    name, limits = str(saved.path), Limits()
    try:
        case = run(harness, saved.editable(), {**saved.options, **options})
    except OptionError as error:  # Another release may lack the option.
        return Replay(name, saved.verdict, Verdict.UNDECIDED, str(error))
    story = f"{case}\n\n{in_decimals(case.model.to_model())}"
    has_failed = case.symptom is not None
    return Replay(name, saved.verdict, case.verdict, case.reason, has_failed, story, limits.seconds)


def summary(replays: Sequence[Replay], version: str) -> str:
    """The count of each state, in one line."""
    states = Counter(each.state for each in replays)
    return f"{', '.join(f'{state}: {states[state]:,}' for state in State)}, on {version}"


def junit(replays: Sequence[Replay], version: str) -> bytes:
    """The JUnit XML that CI services show. A finding that is undecided is an error there."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=one_line(version))
    for each in replays:
        test = ElementTree.SubElement(suite, "testcase", name=one_line(each.finding))
        test.attrib.update(classname="bilp-exact.replay", time=f"{each.seconds:.3f}")
        if each.state != State.FIXED:
            mark = ElementTree.SubElement(test, "failure" if each.has_failed else "error")
            mark.attrib.update(type=each.verdict, message=one_line(f"{each.state}: {each.reason}"))
            mark.text = "\n".join(map(one_line, each.story.split("\n")))
    for name, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
        suite.set(name, str(len(suite.findall(f".//{tag}"))))
    ElementTree.indent(root)
    text: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return text + b"\n"
