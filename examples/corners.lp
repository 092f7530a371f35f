\ The unit square with its corners cut off. It is infeasible, and the B-algorithm must drop a cut.
Maximize
 value: x + y
Subject To
 low:   2 x + 2 y >= 1
 high:  2 x + 2 y <= 3
 left:  2 x - 2 y >= -1
 right: 2 x - 2 y <= 1
Binary
 x y
End
