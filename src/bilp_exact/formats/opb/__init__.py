"""OPB, the format of the pseudo-Boolean competitions. Every variable is 0 or 1."""
