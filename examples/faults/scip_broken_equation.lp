Minimize
 obj: 0 x1 + 0 x2 + 0 x3 + 0 x4 + 0 x5
Subject To
 r1: 26 x2 + 0.02 x3 + 1 x4 = 1
 r2: 1 x1 - 0.17 x2 = 69
Bounds
 0 <= x2 <= 1
 0 <= x3 <= 1
 0 <= x4 <= 1
 x5 = 0
Generals
 x5
End
