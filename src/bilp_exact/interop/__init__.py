"""Other tools: SciPy, PuLP, Pyomo, CVXPY and SymPy. Each module loads only its own library.

An adapter reads the tool's model into a `Model`, solves it, and hands back the nearest floats in
the tool's usual places. `_adapter` and `_linear` hold what they share. For Pyomo, `_pyomo_model`
reads, `_pyomo_run` solves and loads, and `pyomo` and `_pyomo_contrib` are its two interfaces.
"""
