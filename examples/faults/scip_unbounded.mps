NAME          model FREE
ROWS
 N  obj
 E  r1
 L  r2
COLUMNS
    x1        r1              5.6576
    x1        r2             14.6792
    MARK      'MARKER'                 'INTORG'
    x2        r1                  -1
    x3        r1                   1
    x4        obj                  1
    x4        r1              5.6576
    x4        r2             14.6792
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       r1                   1
RANGES
    RNG       r2                   1
BOUNDS
 LO BND       x2                   0
 UP BND       x2                   1
 LO BND       x3                   0
 UP BND       x3                   2
 MI BND       x4
 UP BND       x4                   0
ENDATA
