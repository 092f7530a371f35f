Minimize
 obj: 0 x1 - 1 x2 + 0 x3 + 0 x4
Subject To
 r1: 793.8154 x1 - 1 x3 >= 7144.3386
 r2: 200 x3 + 2 x4 >= 1
 r3: 0.024 x2 + 35 x4 <= 17.5
Bounds
 0 <= x1 <= 9
 0 <= x2 <= 1
 0 <= x3 <= 1
 0 <= x4 <= 1
End
