NAME          model FREE
ROWS
 N  obj
 E  r1
 L  r2
COLUMNS
    MARK      'MARKER'                 'INTORG'
    x1        r1                   1
    MARK      'MARKER'                 'INTEND'
    x2        r1          0.08984375
    x2        r2               -1080
RHS
RANGES
    RNG       r2                   1
BOUNDS
 LO BND       x1                  -1
 UP BND       x1                   0
 LO BND       x2                  -1
 UP BND       x2                   1
ENDATA
