Maximize
 obj: 27520.6353 x1 + 39.9923 x2 + 278.7275 x4
Subject To
 r2: 278.7645 x4 = 2787.6752
 r3: - 42.3536 x2 + 0.037 x4 = -296.1052
 r4: 0.0788 x1 - 2.2368 x2 = -15.5788
Bounds
 0 <= x1 <= 1
 x2 free
 0 <= x4 <= +inf
Generals
 x1
 x2
 x4
End
