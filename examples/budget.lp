\ Bridge and tunnel together are over the budget, by less than solvers take notice of.
Maximize
 value: 5 bridge + 4 tunnel + 2 ferry
Subject To
 budget: 0.6 bridge + 0.400000001 tunnel + 0.3 ferry <= 1
Binary
 bridge tunnel ferry
End
