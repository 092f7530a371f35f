NAME          model FREE
ROWS
 N  obj
 E  r1
 L  r2
COLUMNS
    MARK      'MARKER'                 'INTORG'
    x1        obj                  1
    x1        r1                  -2
    x1        r2                   1
    x2        obj                  1
    x2        r1                   1
    x3        r1                   2
    x4        obj                  1
    x4        r2                   2
    MARK      'MARKER'                 'INTEND'
RHS
RANGES
    RNG       r2                 0.5
BOUNDS
 LO BND       x1                   0
 PL BND       x1
 LO BND       x2                  -1
 UP BND       x2                   0
 LO BND       x3                   0
 PL BND       x3
 LO BND       x4                  -3
 UP BND       x4                   0
ENDATA
