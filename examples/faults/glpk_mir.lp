Minimize
 obj: 0 x1 + 1 x2
Subject To
 r1: 12500000 x1 + 1 x2 >= 1
Bounds
 0 <= x1 <= 2
 -1000000 <= x2 <= 0
Generals
 x1
End
