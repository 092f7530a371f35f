Minimize
 obj: 0 x1 - 1 x2 - 1 x3
Subject To
 r1: 1 x1 = 1
 r2: 1 x2 + 1 x3 <= 1
Bounds
 0 <= x1 <= 1
 0 <= x2 <= 1
 0 <= x3 <= 1
Generals
 x2
 x3
End
