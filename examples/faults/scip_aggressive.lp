Minimize
 obj: 0 x1 + 0 x2 + 0 x3 + 0 x4
Subject To
 r1: 2 x2 + 6 x3 + 1 x4 <= 807
 r2: 6 x1 + 1 x3 <= 0
 r3: 1 x1 + 1 x2 + 4 x3 + 2 x4 >= 495
Bounds
 -23 <= x1 <= 0
 0 <= x3 <= +inf
 -inf <= x4 <= 0
Generals
 x1
 x3
End
