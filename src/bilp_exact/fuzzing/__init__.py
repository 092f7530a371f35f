"""Campaigns against a solver: try many models, then shrink, blame, group and save the failures.

A `Campaign` draws cases (cases.py) and has a `Runner` screen them (screening.py), here, in other
processes or on a cluster. A `Harness` hands each to the solver, and makes it a judged `TestCase`.
A failure is diagnosed (diagnosis.py), made small by a `Reduction` with a `Shrinker`'s `edits`, and
put down to a part of the solver (blame.py). Failures of one cause (grouping.py) are one `Finding`,
whose folder (folder.py) has a bug report and a test, and can be run again (replay.py).
"""
