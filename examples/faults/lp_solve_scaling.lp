Minimize
 obj: 1 x1 + 148 x2
Subject To
 r1: 1 x1 + 15.104 x2 <= 0.75
 r2: 1 x1 + 15.117 x2 >= 0.75
Bounds
 x1 free
 -1 <= x2 <= 0
End
