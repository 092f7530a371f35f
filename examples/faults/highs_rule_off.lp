Minimize
 obj: 0 x1 + 0 x2
Subject To
 r1: 1 x1 + 1729 x2 = 7
 r2: 3377 x1 <= 23639
Bounds
 0 <= x2 <= 4058
Generals
 x2
End
