"""Send random models through one peer's files: `python -m tests.formats.round_trips PEER COUNT`.

Prints JSON: the counts, and each disagreement. A peer has a process to itself, since some of them
bring libraries that clash.
"""

import json
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

from bilp_exact import BilpError, read, solve, write
from bilp_exact.testing import judge, read_claim
from tests.formats.round_trips.models import random_model
from tests.formats.round_trips.peers import PEERS
from tests.formats.samples import with_warnings

LOST = "left out: their writer loses the model"


def agrees(found, optimum):
    if found is None or optimum is None:
        return found is optimum
    return abs(float(found) - float(optimum)) <= 2e-4 * max(1, abs(optimum))


def names(model):
    return {("column", x.name) for x in model.variables} | {("row", r.name) for r in model.rows}


class Trips:
    def __init__(self, peer, folder):
        self.peer, self.folder = peer, folder
        self.counts, self.disagreements = Counter(), []

    def run(self, seed):
        self.seed, self.model = seed, random_model(seed, self.peer.kinds)
        self.optimum = solve(self.model, guide="none").objective
        built = self.peer(self.model)
        if built.optimum and not agrees(built.optimum(), self.optimum):
            self.counts["left out: the solver is wrong without any file"] += 1
            return
        for format in self.peer.writes:
            self.their_writer(built, format)
        for format in self.peer.reads:
            self.our_writer(format)

    def their_writer(self, built, format):
        path = built.write(self.folder / f"theirs.{format}")
        if path is None or built.spoils(self.model, format):
            self.counts[LOST] += 1
            return
        try:
            copy = read(path)
            found = solve(copy, guide="none").objective
        except BilpError as error:
            self.unless_lost(path, format, error)
            return
        sign = 1 if copy.sense == self.model.sense else -1
        constant, before = copy.objective.constant, self.model.objective.constant
        # CPLEX negates the costs of a maximisation in MPS, and not the constant.
        expected = None if self.optimum is None else sign * (self.optimum - before) + constant
        if agrees(found, self.optimum_as(copy)) or (constant == before and agrees(found, expected)):
            self.counts["their writer"] += 1
            self.solutions(built, copy, path)
        else:
            self.unless_lost(path, format, found)

    def unless_lost(self, path, format, found):
        """We miss the model's optimum in their file. Their own reader says whose fault that is."""
        if format not in self.peer.reads:
            self.disagree("their writer", path, found)
            return
        try:
            theirs = self.peer(path).optimum()
        except Exception:
            self.counts[LOST] += 1
            return
        if not isinstance(found, BilpError) and agrees(found, theirs):
            self.counts["their writer changes the model, and we read it as they do"] += 1
        elif agrees(theirs, self.optimum) or agrees(theirs and -theirs, self.optimum):
            self.disagree("their writer", path, found)
        else:
            self.counts[LOST] += 1

    def our_writer(self, format):
        path = self.folder / f"ours.{format}"
        _, notes = with_warnings(write, self.model, path, portable=self.peer.portable)
        if any(f": {self.peer.solver} " in note for note in notes):
            self.counts["written as portable, since our warning names the solver"] += 1
            write(self.model, path, portable=True)
        copy = read(path)
        try:
            found = (loaded := self.peer(path)).optimum()
        except Exception as error:
            self.disagree("our writer", path, error)
            return
        if agrees(found, self.optimum_as(copy)):
            self.counts["our writer"] += 1
            self.solutions(loaded, copy, path)
        else:
            self.disagree("our writer", path, found)

    def solutions(self, solved, model, model_path):
        for suffix in self.peer.solutions if self.optimum is not None else ():
            path = solved.write_solution(self.folder / f"answer.{suffix}")
            try:
                found = judge(model, read_claim(path, model))
                is_right = found.verdict in ("exact", "within_tolerance")
            except BilpError as error:
                found, is_right = error, False
                is_lost = names(self.model) - names(model)
                if is_lost and self.peer.loses_names and model_path.stem == "theirs":
                    self.counts["solution refused: their two files have different names"] += 1
                    continue
            if is_right:
                self.counts["solution"] += 1
            else:
                self.disagree("solution", model_path, f"{found}\n{path.read_text()}")

    def optimum_as(self, copy):
        """Some files minimise the negated objective."""
        return self.optimum and (self.optimum if copy.sense == self.model.sense else -self.optimum)

    def disagree(self, trip, path, found):
        self.disagreements.append(
            f"{trip}, {path.name}, seed {self.seed}: expected {self.optimum}, found {found}\n"
            + path.read_text(errors="replace")
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        trips = Trips(PEERS[sys.argv[1]], Path(folder))
        for seed in range(int(sys.argv[2])):
            trips.run(seed)
    print("\n" + json.dumps({"counts": trips.counts, "disagreements": trips.disagreements}))
