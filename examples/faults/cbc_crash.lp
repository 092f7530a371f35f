Minimize
 obj: 0 x1
Subject To
Bounds
 x1 = 0.5
Generals
 x1
End
