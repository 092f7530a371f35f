"""Campaigns against a solver: try many models, then shrink, group and save the failures.

A `Campaign` draws cases (cases.py) and has a `Runner` screen them (screening.py), here, in other
processes or on a cluster. A `Shrinker` makes a failure small by `edits`. Failures with the same
`traits` are one `Finding`, whose folder has a bug report and a test that reproduces it.
"""
