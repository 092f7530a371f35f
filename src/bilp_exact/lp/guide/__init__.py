"""The floating-point guide, and the exact proofs of what it suggests.

`worker` is the program that runs HiGHS, and `process` starts, asks and kills it. `float_lp`
translates between its doubles and our numbers. `engine` proves what comes back, by a `safe_bound`
or by the exact simplex method, which `refinement` spares most pivots. `search` looks for points.
"""
