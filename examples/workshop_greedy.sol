# A greedy heuristic, which fills the hours with chairs.
=obj= 22.6666666667
chairs 4
crates 1.33333333333
