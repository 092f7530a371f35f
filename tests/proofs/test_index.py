"""The index of proofs leads to things that exist."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
INDEX = ROOT / "proofs/README.md"
PAGES = [*sorted(INDEX.parent.glob("*.md")), ROOT / "docs/explanation/algorithm.md"]
LINK = re.compile(r"\[([^\[\]]+)\]\(([^)]+)\)")
DEFINITION = {
    ".py": r"^ *(?:def|class) {}\b",
    ".v": r"^ *(?:Theorem|Example|Inductive|Definition) {}\b",
}
NO_CLAIM = {"cut.md#notation", "simplex.md#the-tableau"}
COQ = "".join(path.read_text(encoding="utf-8") for path in sorted(INDEX.parent.glob("coq/*.v")))
THEOREMS = set(re.findall(r"(?m)^ *Theorem (\w+)", COQ))


def anchors(page):
    headings = re.findall(r"^##+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def claims():
    """The links in the cells of each row of the index: proof, Coq, code and test."""
    table = INDEX.read_text(encoding="utf-8").partition("## Index")[2]
    rows = [line.strip("|").split("|") for line in table.splitlines() if line.startswith("|")]
    return [[LINK.findall(cell) for cell in row] for row in rows[2:]]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_every_name_exists(page):
    links = LINK.findall(page.read_text(encoding="utf-8"))
    assert links
    for text, link in links:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
        if target.suffix in DEFINITION and not text.strip("`").endswith(target.name):
            pattern = DEFINITION[target.suffix].format(re.escape(text.strip("`")))
            assert re.search(pattern, target.read_text(encoding="utf-8"), re.MULTILINE), text


def test_every_claim_has_a_proof_its_code_and_a_test():
    for proof, coq, code, tests in claims():
        assert len(proof) == 1
        assert all(link.startswith("coq/") for _, link in coq)
        assert {link.split("/")[1] for _, link in code} == {"src"}, proof
        assert {link.split("/")[1] for _, link in tests} == {"tests"}, proof
        assert all(name.startswith("`test_") for name, _ in tests)


def test_every_written_proof_is_in_the_index():
    pages = set(INDEX.parent.glob("*.md")) - {INDEX, INDEX.with_name("corrections.md")}
    written = {f"{page.name}#{anchor}" for page in pages for anchor in anchors(page)}
    assert {proof[0][1] for proof, *_ in claims()} == written - NO_CLAIM


def test_every_theorem_in_coq_is_in_the_index():
    assert {name.strip("`") for _, coq, *_ in claims() for name, _ in coq} == THEOREMS


def test_every_theorem_in_coq_is_applied_to_an_example():
    files = (INDEX.parent / "coq" / name for name in ("Examples.v", "Samples.v"))
    words = re.findall(r"\w+", "".join(path.read_text(encoding="utf-8") for path in files))
    assert not THEOREMS - set(words)
