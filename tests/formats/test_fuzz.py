"""A damaged file gives a model or a `ReadError`, and nothing else."""

import gzip
import random
import re
from collections import Counter

import pytest
from hypothesis import settings

from bilp_exact import ReadError
from bilp_exact.formats import FORMATS
from tests.formats.samples import CASES, KNAPSACK, cases, quiet_read
from tests.formats.test_json import FROZEN, FROZEN_2

_ODD_WORDS = r"""
    nan inf -inf 1e30 1e999999999 1/0 0 - + . , ; : :: < = >= -> [ ] { } " \ \u12 * $ ~ ^ / 1,5 1d
    2d+1 null true end st free bin min: ROWS RHS RANGES BOUNDS ENDATA OBJNAME OBJSENSE N FR BV
    'MARKER' 'INTORG' SOS S1 S2:: SC IF 'SOSORG' é ² {} {0}
"""
ODD_PIECES = [*map(str.encode, _ODD_WORDS.split()), b"\n", b" ", b"\0", b"\xff", b"9" * 5000]


def seeds(format):
    paths = [FROZEN, FROZEN_2, *(CASES / name for name in cases())]
    texts = [path.read_bytes() for path in paths if path.suffix == f".{format}"]
    return [KNAPSACK[format].encode(), *texts]


def damaged(data, rng):
    """Drop, repeat, swap, replace or cut at the level of bytes, words or lines."""
    pattern = rng.choice([rb"(?s).", rb"\w+|\s+|\W", rb"\w+|\s+|\W", rb".*\n?"])
    pieces = re.findall(pattern, data) or [b""]
    i, j = rng.randrange(len(pieces)), rng.randrange(len(pieces))
    match rng.randrange(7):
        case 0:
            del pieces[i]
        case 1:
            pieces.insert(i, pieces[j])
        case 2:
            pieces[i], pieces[j] = pieces[j], pieces[i]
        case 3:
            del pieces[i:]
        case 4:
            pieces[i] = rng.randbytes(1)
        case 5:
            pieces[i] = rng.choice(ODD_PIECES)
        case 6:
            pieces.insert(i, rng.choice(ODD_PIECES))
    return b"".join(pieces)


@pytest.mark.parametrize("format", FORMATS)
def test_a_damaged_file_raises_only_our_own_error(format):
    rng, originals, outcomes = random.Random(format), seeds(format), Counter()
    for _ in range(25 * settings().max_examples):
        data = rng.choice(originals)
        if rng.random() < 0.05:
            data = rng.choice([gzip.compress(data, mtime=0), data.decode().encode("utf-16")])
        for _ in range(rng.choice([1, 1, 2, 4])):
            data = damaged(data, rng)
        try:
            str(quiet_read(data, format=rng.choice([format, format, format, None, *FORMATS])))
            outcomes["read"] += 1
        except ReadError:
            outcomes["refused"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > 20


@pytest.mark.parametrize("format", FORMATS)
def test_every_truncation_is_refused(format):
    data = KNAPSACK[format].rstrip().encode()
    for end in range(len(data)):
        with pytest.raises(ReadError):
            quiet_read(data[:end], format=format)
