OBJSENSE
 MIN
NAME          p
ROWS
 N  OBJ
 G  bounds
 G  range
 L  rangeu
 L  first
 L  second
 E  sum
 G  floor
COLUMNS
    MARK      'MARKER'                 'INTORG'
    bin       bounds    -1.000000000000e+00
    bin       second     3.000000000000e+00
    bin       floor      2.000000000000e+00
    bin       OBJ       -4.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    gen       bounds     2.000000000000e+00
    gen       range      1.000000000000e+00
    gen       rangeu     1.000000000000e+00
    gen       first      2.500000000000e+00
    gen       sum        7.000000000000e+00
    gen       OBJ        3.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    shift     range      1.000000000000e+00
    shift     rangeu     1.000000000000e+00
    shift     sum       -1.000000000000e+00
    shift     floor      1.000000000000e+00
    shift     OBJ        2.500000000000e-01
    MARK      'MARKER'                 'INTEND'
    span      first     -1.000000000000e+00
    span      second    -1.000000000000e+00
    span      OBJ        2.000000000000e+00
    MARK      'MARKER'                 'INTORG'
    st        bounds     3.000000000000e+00
    st        range     -1.000000000000e+00
    st        rangeu    -1.000000000000e+00
    st        second     1.250000000000e+00
    st        sum        4.000000000000e+00
    st        OBJ        1.500000000000e+00
    MARK      'MARKER'                 'INTEND'
    total     sum       -2.000000000000e+00
    total     OBJ        5.000000000000e-01
RHS
    RHS       bounds     1.700000000000e+01
    RHS       range      2.000000000000e+00
    RHS       rangeu     6.000000000000e+00
    RHS       first      0.000000000000e+00
    RHS       second    -1.000000000000e+00
    RHS       sum        0.000000000000e+00
    RHS       floor     -3.000000000000e+00
BOUNDS
 BV BND       bin     
 LO BND       gen        0.000000000000e+00
 FR BND       shift   
 LO BND       st        -2.000000000000e+00
 UP BND       st         5.000000000000e+06
 FR BND       total   
ENDATA
