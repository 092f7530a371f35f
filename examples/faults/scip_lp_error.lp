Minimize
 obj: 0 x1 + 1 x2
Subject To
 r1: 1 x1 + 1 x2 >= 0
 r2: 781 x1 + 1 x2 <= 12495999997
Bounds
 -inf <= x2 <= 0
End
