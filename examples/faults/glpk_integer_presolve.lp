Minimize
 obj: 0 x1 + 0 x2
Subject To
 r1: 58 x1 + 0.057 x2 >= 0
 r2: 1 x2 <= 0
Bounds
 -1 <= x1 <= 1
 0 <= x2 <= 1
Generals
 x2
End
