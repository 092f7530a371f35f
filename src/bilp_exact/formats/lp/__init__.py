"""The CPLEX LP format, with the dialects of Gurobi and Xpress.

`tokens` splits the text, and `cursor` walks over it and reads sums. `reader` reads the sections
and the rows with that, and `declarations` the sections that follow the rows.
"""
