Optimal - objective value 0.00000000
      0 offset                 0                       1
      1 units                  0                       1
