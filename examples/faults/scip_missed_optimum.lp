Minimize
 obj: 0 x1 - 1 x2 + 0 x3
Subject To
 r1: 2 x1 + 8.1499 x3 = -8.1499
 r2: 0.5 x2 + 762.344 x3 <= -752.344
Bounds
 -inf <= x1 <= 0
 0 <= x2 <= +inf
 -1 <= x3 <= +inf
Generals
 x1
 x2
 x3
End
