Minimize
 obj: 1 x1
Subject To
 r1: 1006 x1 >= -1
 r2: 1 x1 >= 0
Bounds
 -1 <= x1 <= 0
End
