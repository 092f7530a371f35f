"""Other tools: SciPy, PuLP, Pyomo and SymPy. Each module loads only its own library."""
