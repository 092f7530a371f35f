Minimize
 obj: 0 x1 + 0 x2 + 0 x3
Subject To
 r1: 3001 x1 + 1023 x2 + 121 x3 = 2046
 r2: 3001 x1 + 1023 x2 + 121 x3 = 2046
Bounds
 -1 <= x1 <= +inf
 -45 <= x2 <= +inf
 -1 <= x3 <= 0
Generals
 x1
 x2
 x3
End
