\ Two Booleans, so that a report can draw the relaxation and each cut.
Maximize
 value: 2 x + 3 y
Subject To
 roof:  2 x + 4 y <= 5
 wall:  8 x - 2 y <= 7
 floor: 4 x + 4 y >= 1
Binary
 x y
End
