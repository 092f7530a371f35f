Minimize
 obj: 0 x1 + 0 x2 + 0 x3 + 0 x4 + 0 x5 + 0 x6 + 0 x7 + 0 x8
Subject To
 r1: 55 x1 - 1 x3 <= 0
 r2: 1299 x2 + 1 x3 + 8388 x8 <= 8388
 r3: 0.0276 x2 - 906 x3 = 0
 r4: 1 x8 >= 0.5
 r5: 0 x1 <= 0
 r6: 6 x3 + 14 x6 >= 17.2
 r7: - 1 x7 >= 0.5
 r8: 1 x5 >= 0
 r9: 1 x3 - 42 x7 <= 53
 r10: - 11208 x2 + 6 x6 <= 7.5
 r11: 0.03 x3 + 1 x6 >= 0
Bounds
 -1 <= x1 <= 0
 x2 free
 x3 free
 -1 <= x4 <= 2
 0 <= x5 <= 25
 x6 free
 -23 <= x7 <= 0
 0 <= x8 <= 1
Generals
 x7
 x8
End
