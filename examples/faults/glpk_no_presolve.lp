Minimize
 obj: 0 x1 + 0 x2
Subject To
 r1: 1171 x2 = 234199999980
Bounds
 x1 = 0
 0 <= x2 <= 200000000
Generals
 x1
End
