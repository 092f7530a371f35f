"""The exact revised simplex method on a sparse LU factorisation, for large LPs."""
