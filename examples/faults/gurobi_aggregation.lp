Minimize
 obj: 0 x1 + 0 x2 + 0 x3 + 0 x4 + 0 x5
Subject To
 r1: 1 x1 - 1 x4 = 2
 r2: - 2986.375 x1 + 98.5 x2 + 54 x3 + 3181.375 x4 + 98.5 x5 = -5679.25
 r3: 1 x4 + 1 x5 <= 1
Bounds
 0 <= x1 <= 3
 0 <= x2 <= 1
 0 <= x3 <= 2
 0 <= x4 <= 1
 -inf <= x5 <= 1
Generals
 x1
 x2
 x3
 x5
End
