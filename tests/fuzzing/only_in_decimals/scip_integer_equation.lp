Minimize
 obj: 0 x1 + 0 x2
Subject To
 r1: 127.0275136 x1 + 1 x2 = 2540.550272
Bounds
 0 <= x1 <= +inf
 0 <= x2 <= +inf
Generals
 x1
 x2
End
