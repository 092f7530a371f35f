Minimize
 obj: 1 x1 + 1 x2 - 3 x3
Subject To
 r1: - 1 x1 + 2 x3 <= 1
 r2: - 2 x2 + 3 x3 <= 0.5
Bounds
 0 <= x1 <= 1
 0 <= x2 <= 1
 0 <= x3 <= 1
Generals
 x2
End
