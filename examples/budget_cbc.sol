Optimal - objective value 9.00000000
      0 bridge                 1                       5
      1 tunnel                 1                       4
      2 ferry                  0                       2
