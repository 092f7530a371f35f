Minimize
 obj: 0 x1 + 0 x2
Subject To
 r1: 2 x1 - 2 x2 >= 1
Bounds
 0 <= x1 <= 1
 0 <= x2 <= 1
Generals
 x1
 x2
End
