* Problem:    m
* Class:      MIP
* Rows:       7
* Columns:    6 (4 integer, 1 binary)
* Non-zeros:  23
* Format:     Free MPS
*
NAME m
ROWS
 N o
 G r0
 E r1
 L r2
 L r3
 E r4
 G r5
COLUMNS
 M0000001 'MARKER' 'INTORG'
 gen o 3 r0 2
 gen r1 1 r2 2.5
 gen r4 7
 bin o -4 r0 -1
 bin r3 3 r5 2
 st o 1.5 r0 3
 st r1 -1 r3 1.25
 st r4 4
 shift o 0.25 r1 1
 shift r4 -1 r5 1
 M0000002 'MARKER' 'INTEND'
 span o 2 r2 -1
 span r3 -1
 total o 0.5 r4 -2
RHS
 RHS1 r0 17 r1 2
 RHS1 r3 -1 r5 -3
RANGES
 RNG1 r1 4
BOUNDS
 PL BND1 gen
 UP BND1 bin 1
 LO BND1 st -2
 UP BND1 st 5000000
 FR BND1 shift
 FR BND1 total
ENDATA
