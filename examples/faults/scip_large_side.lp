Minimize
 obj: 0 x1 - 1 x2 + 0 x3 + 1 x4
Subject To
 r1: 1 x1 + 1 x2 + 1 x3 = 2064383
 r2: 2 x2 - 1 x4 <= 1
Bounds
 0 <= x1 <= 1
 0 <= x2 <= 2
 0 <= x4 <= 3
Generals
 x2
End
