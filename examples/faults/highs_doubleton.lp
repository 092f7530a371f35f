Minimize
 obj: 0 x1 + 0 x2 + 0 x3 + 0 x4 + 0 x5
Subject To
 r1: 1 x1 + 0.138 x4 = 264
 r2: 704 x4 + 1 x5 = 0
 r3: 1 x2 - 1 x3 + 0.489 x4 + 251 x5 >= 0
 r4: 18 x3 >= 0
Bounds
 0 <= x1 <= +inf
 -inf <= x2 <= 0
 x3 = 0
 x4 = 0
 -1 <= x5 <= 0
Generals
 x1
End
