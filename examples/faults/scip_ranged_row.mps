NAME          model FREE
ROWS
 N  obj
 G  r1
 L  r2
 G  r3
 L  r4
 L  r5
COLUMNS
    MARK      'MARKER'                 'INTORG'
    x1        obj                 -1
    x1        r4                   1
    MARK      'MARKER'                 'INTEND'
    x2        r1                   1
    x3        r1                   1
    x3        r2                   1
    x3        r4                  33
    x4        r2             16.0976
    x4        r3                   1
    MARK      'MARKER'                 'INTORG'
    x5        r1                   1
    x5        r2                   2
    x5        r5                   1
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       r1                   4
    RHS       r2            -249.464
    RHS       r3                 -15
    RHS       r4                -261
    RHS       r5                   1
RANGES
    RNG       r1                   1
BOUNDS
 LO BND       x1                   0
 UP BND       x1                   3
 LO BND       x2                   0
 UP BND       x2                  12
 MI BND       x3
 UP BND       x3                   0
 LO BND       x4              -37472
 UP BND       x4                   0
 LO BND       x5                   0
 PL BND       x5
ENDATA
