"""The manual's examples run, and its links lead somewhere.

A page's blocks run in order, in one namespace and one folder that holds a copy of `examples/`.
`pycon` is a doctest. `python` is run, with the test functions that it defines. In `console`, each
`$ ` line is run with no shell, and the lines below it are its standard output. `...` is a wildcard.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from importlib.util import find_spec
from pathlib import Path
from textwrap import dedent
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("proofs/*.md")]
each_page = pytest.mark.parametrize(
    "page", sorted(PAGES), ids=lambda page: page.relative_to(ROOT).as_posix()
)

FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
LAUNCHERS = {
    "bilp-exact": [sys.executable, "-m", "bilp_exact"],
    "python": [sys.executable],
    "python3": [sys.executable],
}
# What an example says, and the optional package or program that it then needs.
PACKAGES = {
    r"(import|from) numpy": "numpy",
    r"(import|from) scipy": "scipy",
    r"(import|from) \S*cvxpy": "cvxpy",
    r'symmetry[= ]"?on': "igraph",
    r"(import|from) \S*pulp": "pulp",
    r"(import|from) \S*pyomo": "pyomo",
    r'(--solver |")highs\b': "highspy",
    r'(--solver |")scip\b': "pyscipopt",
}
PROGRAMS = {
    r'(--solver |")cbc\b': "cbc",
    r'(--solver |")glpk\b': "glpsol",
    r"\$ viprchk": "viprchk",
}


def run_examples(page):
    namespace = {"__name__": "__main__"}
    text = page.read_text(encoding="utf-8")
    for fence in FENCE.finditer(text):
        if run := RUNNERS.get(fence[2]):
            line, code = text.count("\n", 0, fence.start(3)), dedent(fence[3])
            if tool := missing_tool(code):
                pytest.skip(f"{page.name} needs {tool} from line {line} on")
            run(code, namespace, page, line)


def missing_tool(code):
    for needs, is_present in (PACKAGES, find_spec), (PROGRAMS, shutil.which):
        for pattern, tool in needs.items():
            if re.search(pattern, code) and not is_present(tool):
                return tool
    return None


def run_pycon(code, namespace, page, line):
    test = doctest.DocTestParser().get_doctest(code, namespace, page.name, str(page), line)
    runner, report = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS), []
    failed, attempted = runner.run(test, out=report.append, clear_globs=False)
    assert attempted, f"{page}:{line}: no prompt"
    assert not failed, "".join(report)
    namespace.update(test.globs)


def run_python(code, namespace, page, line):
    exec(compile("\n" * line + code, page, "exec"), namespace)
    for name in re.findall(r"^def (test_\w*)", code, re.MULTILINE):
        namespace[name]()


def run_console(code, namespace, page, line):
    stray, *commands = re.split(r"^\$ ", code, flags=re.MULTILINE)
    assert not stray, f"{page}:{line}: no prompt"
    for text in commands:
        command, _, expected = text.partition("\n")
        program, *arguments = shlex.split(command)
        done = subprocess.run(
            [*LAUNCHERS.get(program, [program]), *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
        )
        story = f"{page}:{line}: $ {command}\n{done.stdout}{done.stderr}"
        assert doctest.OutputChecker().check_output(expected, done.stdout, doctest.ELLIPSIS), story
        # An example may show a check that fails or a limit, but then it prints a result.
        assert done.returncode in ((0, 1, 3) if done.stdout else (0,)), story
        assert "Traceback" not in done.stderr, story


RUNNERS = {"pycon": run_pycon, "python": run_python, "console": run_console}


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """The anchors that GitHub gives to the headings."""
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    slugs = Counter(re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles)
    return {f"{slug}-{k}" if k else slug for slug, count in slugs.items() for k in range(count)}


def broken_links(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        scheme, _, path, _, anchor = urlsplit(link)
        if scheme:
            continue
        target = page.parent / unquote(path) if path else page
        if not target.exists() or (anchor and unquote(anchor) not in anchors(target)):
            yield link


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@each_page
def test_the_examples_run(page, folder):
    run_examples(page)


@each_page
def test_the_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize(
    "block",
    [
        "pycon\n>>> 1 + 1\n3",
        "python\ndef test_sum():\n    assert 1 + 1 == 3",
        "console\n$ python -c 'print(1 + 1)'\n3",
        "console\n$ python -c 'exit(2)'",
    ],
)
def test_a_wrong_example_is_noticed(block, folder):
    (folder / "page.md").write_text(f"```{block}\n```\n")
    with pytest.raises(AssertionError):
        run_examples(folder / "page.md")


def test_a_wrong_link_is_noticed(folder):
    page = folder / "page.md"
    page.write_text("# Is `it` so?\n[a](#is-it-so) [b](examples) [c](page.md#so) [d](gone.md)")
    assert list(broken_links(page)) == ["page.md#so", "gone.md"]
