\ Whole chairs and tables, and the wood left over sold by the crate. The optimum needs a third.
Maximize
 profit: 5 chairs + 8 tables + 2 crates
Subject To
 wood:  4 chairs + 7 tables + 3 crates <= 20
 hours: 2 chairs + 3 tables <= 9
General
 chairs tables
End
