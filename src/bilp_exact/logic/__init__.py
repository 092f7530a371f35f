"""Logical constraints, reduced to models that have only rows.

`lowering` replaces a constraint by rows, with a big M that `implied` proves. Where there is no such
M, `cases` branches on the constraint.
"""
