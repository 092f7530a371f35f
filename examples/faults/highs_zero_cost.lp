Minimize
 obj: 0 x1 + 0 x2 + 0 x3 + 0 x4 + 0 x5
Subject To
 r1: 1 x1 - 1 x2 - 46875 x5 = 4687499999988
 r2: 10 x1 <= 1
 r3: 1 x2 + 1 x3 + 1 x5 = -99999999
 r4: 1 x2 + 1 x3 <= 1
Bounds
 0 <= x1 <= 1
 0 <= x2 <= 1
 0 <= x3 <= 1
 x4 = 0
 -inf <= x5 <= 0
Generals
 x4
End
