Optimal - objective value 23.66666667
      0 chairs                 3               2.3333333
      1 tables                 1               3.3333333
      2 crates        0.33333333                       0
