NAME          model FREE
ROWS
 N  obj
 G  r1
COLUMNS
    MARK      'MARKER'                 'INTORG'
    x1        r1                  97
    x2        r1              7.1562
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       r1             3909375
RANGES
    RNG       r1               0.905
BOUNDS
 LO BND       x1                   0
 PL BND       x1
 LO BND       x2                   0
 UP BND       x2                  25
ENDATA
