Minimize
 obj: 0 x1 + 1 x2
Subject To
 r1: 1 x1 + 211 x2 >= 633
 r2: - 1717 x1 >= 1
Bounds
 0 <= x1 <= 1
 0 <= x2 <= 3
End
