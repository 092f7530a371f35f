\ Cover 20 hours with whole shifts of 8 and 6 hours. The wages allow that only with part of a shift.
Minimize
 shifts: long + short
Subject To
 cover: 8 long + 6 short >= 20
 wages: 80 long + 66 short <= 205
 staff: long + short <= 5
General
 long short
End
