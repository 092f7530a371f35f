Minimize
 obj: 0 x2 + 1 x3
Subject To
 r5: 3 x2 + 1 x3 >= 30000000
Bounds
 0 <= x2 <= 10000000
 -1 <= x3 <= 0
End
