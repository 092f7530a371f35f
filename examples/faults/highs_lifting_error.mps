NAME          model FREE
ROWS
 N  obj
 L  r1
 G  r2
COLUMNS
    MARK      'MARKER'                 'INTORG'
    x1        obj                 -1
    x1        r2                   1
    x2        obj                  1
    x2        r1                  -1
    MARK      'MARKER'                 'INTEND'
    x3        r1                   3
    x3        r2               -1125
RHS
    RHS       r1                   1
RANGES
    RNG       r2                   1
BOUNDS
 LO BND       x1                   0
 PL BND       x1
 LO BND       x2                   0
 UP BND       x2                   1
 LO BND       x3                   0
 UP BND       x3                   1
ENDATA
