NAME          model FREE
ROWS
 N  obj
 G  r1
COLUMNS
    MARK      'MARKER'                 'INTORG'
    x1        obj                  0
    MARK      'MARKER'                 'INTEND'
    x2        obj                  1
RHS
RANGES
    RNG       r1                   1
BOUNDS
 FX BND       x1                   0
 MI BND       x2
 UP BND       x2                   0
ENDATA
