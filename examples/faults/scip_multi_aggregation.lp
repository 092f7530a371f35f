Minimize
 obj: 0 x1 + 0 x2 - 1 x3 + 0 x4
Subject To
 r1: 1 x1 + 1 x3 - 1 x4 <= 0
 r2: 1 x2 + 1 x3 <= 7212560.9375
 r3: 2 x1 + 1 x2 + 1 x4 = 7212560
Bounds
 -1 <= x1 <= 0
 0 <= x3 <= 2
 0 <= x4 <= 1
End
