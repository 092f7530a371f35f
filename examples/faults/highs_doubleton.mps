NAME          model FREE
ROWS
 N  obj
 E  r1
 E  r2
 G  r3
COLUMNS
    MARK      'MARKER'                 'INTORG'
    x1        r3                13.8
    x2        r2                 402
    MARK      'MARKER'                 'INTEND'
    x3        r1                2000
    x3        r2                   1
    x4        r1                  79
    x4        r3              565000
RHS
    RHS       r1                  79
    RHS       r2                 402
    RHS       r3            564986.2
RANGES
    RNG       r3                 3.8
BOUNDS
 LO BND       x1                  -1
 UP BND       x1                   0
 LO BND       x2                   0
 UP BND       x2                   1
 LO BND       x3                   0
 UP BND       x3                   1
 LO BND       x4                   0
 UP BND       x4                   1
ENDATA
