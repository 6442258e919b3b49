NAME        
ROWS
 N  Obj     
 G  bounds  
 L  range   
 L  first   
 L  second  
 E  sum     
 G  floor   
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    gen       Obj       3
    gen       bounds    2
    gen       range     1
    gen       first     2.5
    gen       sum       7
    bin       Obj       -4
    bin       bounds    -1
    bin       second    3
    bin       floor     2
    st        Obj       1.5
    st        bounds    3
    st        range     -1
    st        second    1.25
    st        sum       4
    shift     Obj       0.25
    shift     range     1
    shift     sum       -1
    shift     floor     1
    MARK0001  'MARKER'                 'INTEND'
    span      Obj       2
    span      first     -1
    span      second    -1
    total     Obj       0.5
    total     sum       -2
RHS
    RHS_V     bounds    17
    RHS_V     range     6
    RHS_V     second    -1
    RHS_V     floor     -3
RANGES
    RANGE     range     4
BOUNDS
 LI BOUND     gen       0
 BV BOUND     bin     
 LI BOUND     st        -2
 UI BOUND     st        5000000
 FR BOUND     shift   
 FR BOUND     total   
ENDATA
