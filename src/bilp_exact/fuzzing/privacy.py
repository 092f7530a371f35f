"""A finding is sent to other people, so its files name no path of the finder's machine."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

_PATH = re.compile(r"(?<![\w.}/:~-])/(?:[^\s/'\"]+/)+[^\s/'\",:;)]*")


def without_paths(text: str, directory: str) -> str:
    """`text`, with each absolute path made relative to `directory` or cut down to its last part.

    >>> without_paths('File "/home/ann/work/lp/dual.py", in /opt/lib/os.py: 1/2', "/home/ann/work")
    'File "./lp/dual.py", in os.py: 1/2'
    """
    if directory != os.sep:
        text = text.replace(directory + os.sep, "./")
    return _PATH.sub(lambda match: os.path.basename(match[0].rstrip("/")), text)


def portable_solver(name: str, directory: str) -> str:
    """A solver's name, such that from `directory` it still starts the same programs if it can."""
    words = shlex.split(name) if "{model}" in name else [name]
    portable = [_portable_word(word, directory) for word in words]
    if portable == words:
        return name
    return " ".join(
        word if re.fullmatch(r"[\w./{}=-]+", word) else shlex.quote(word) for word in portable
    )


def _portable_word(word: str, directory: str) -> str:
    if not os.path.isabs(word):
        return without_paths(word, directory)
    name = os.path.basename(word)
    if word in (shutil.which(name), shutil.which(name, path=os.path.dirname(sys.executable))):
        return name
    way = way_to(Path(word), Path(directory))
    return name if way is None else os.path.join(".", way)


def way_to(target: Path, start: Path) -> str | None:
    """The relative path, unless it would spell out a path from the root or a user's home."""
    target, start = Path(os.path.abspath(target)), Path(os.path.abspath(start))
    fork = Path(os.path.commonpath([target, start]))
    is_telling = fork == Path(fork.anchor) or fork in Path.home().parents
    return None if is_telling and fork != target else os.path.relpath(target, start)
