"""The B-algorithm: Finkelshtein, *On an algorithm for solving integer linear programming problems
with Boolean variables*. It is a lexicographic cutting-plane method.

This is the fast engine, and `paper/reference.py` is its specification. `descent` is the algorithm
itself. It works on the `boolean_form` of a model, and `canonical` makes its runs. `search` leads
from runs to the optimum, after a `head_start` if one is wanted. `steps` and `trace` tell users what
a run did, `certify` writes it as a proof, and `theorems` bounds it.

Numbers in brackets are the paper's equations. R is the relaxation (2)-(4) and G is the mixed 0-1
set (2)-(5). R(t) and G(t) are their parts where the objective is t or better. The *gain* is the
objective as `Relaxation` defines it: scaled, and always maximised.
"""
