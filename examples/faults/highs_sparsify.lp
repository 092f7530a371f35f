Minimize
 obj: 0 x1 + 0 x2 + 0 x3 + 0 x4 + 0 x5
Subject To
 r1: 16360 x1 + 1 x3 + 1 x4 + 9202 x5 = 0
 r2: 16361 x1 + 1030 x2 + 2 x3 + 3360 x4 + 16361 x5 >= 20257
 r3: 3272 x1 + 206 x2 + 1 x3 + 672 x4 + 2454 x5 <= 2415
Bounds
 -1 <= x1 <= 0
 0 <= x3 <= 1
 -inf <= x4 <= 0
 0 <= x5 <= 2
Generals
 x1
 x5
End
