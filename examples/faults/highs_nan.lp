Minimize
 obj: 0 x1 + 0 x2 + 0 x3
Subject To
 r1: 1 x1 + 1 x2 + 1 x3 = 0
Bounds
 x1 free
 x2 free
 x3 = 0
Generals
 x3
End
