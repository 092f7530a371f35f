Minimize
 obj: 0 x1 + 1 x2 + 1 x3 + 0 x4 + 0 x5
Subject To
 r1: 1 x2 + 6 x5 >= 0
 r2: 1 x1 + 1 x4 <= 0
 r3: 1 x3 + 1023 x4 - 1296 x5 >= 0
 r4: - 1 x3 + 1 x4 <= 0
 r5: - 1 x1 + 8 x2 + 66 x3 <= 0
Bounds
 x1 free
 -0.0625 <= x2 <= 0
 0 <= x3 <= 2
 -inf <= x4 <= 1
 0 <= x5 <= 1
Generals
 x1
End
