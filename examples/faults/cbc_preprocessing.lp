Minimize
 obj: 1 x1 + 1 x2 + 0 x3
Subject To
 r1: 1 x2 + 2 x3 <= -1
 r2: 1 x1 + 1 x2 >= 0
Bounds
 -1 <= x1 <= 0
 0 <= x2 <= 1
 -inf <= x3 <= 0
Generals
 x3
End
