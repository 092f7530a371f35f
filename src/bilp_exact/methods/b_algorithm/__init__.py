"""Finkelshtein's B-algorithm. Numbers in brackets are the paper's equations.

R is the relaxation (2)-(4) and G is the mixed 0-1 set (2)-(5). R(t) and G(t) are their parts
where the objective is t or better.
"""
