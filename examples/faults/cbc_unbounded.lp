Minimize
 obj: 0 x1 + 1 x2
Subject To
 r1: 3 x1 >= 1
Bounds
 0 <= x1 <= 1
 -inf <= x2 <= 0
End
