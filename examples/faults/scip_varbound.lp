Minimize
 obj: 0 x1 + 1 x2 + 0 x3 + 0 x4
Subject To
 r1: 1 x1 - 37 x4 = 0
 r2: 334 x3 + 1 x4 = 1
 r3: 476 x1 - 0.03 x2 = 0
Bounds
 0 <= x1 <= 1
 0 <= x2 <= 1
 -75 <= x3 <= 1
 0 <= x4 <= 1
Generals
 x2
End
