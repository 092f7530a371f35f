\ A whole unit fits only if half of it is offset, and that is still worth 1/2.
Maximize
 value: offset + units
Subject To
 room: 2 offset + 2 units <= 1
Bounds
 -1 <= offset <= 0
 0 <= units <= 1
General
 units
End
