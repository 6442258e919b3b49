NAME diet
ROWS
 N cost
 G need0
 G need1
 G need2
 G need3
 G need4
 G need5
 G need6
 G need7
 G need8
 E link
 L band
COLUMNS
 MARKER 'MARKER' 'INTORG'
 y0 cost 26
 y0 need2 12
 y0 need5 25
 y0 need6 9
 y0 link 2
 y1 cost 28
 y1 need3 25
 y1 need4 24
 y1 need6 18
 y1 need7 4
 y1 band 1
 y2 cost 21
 y2 need4 6
 y2 need8 14
 y2 band 1
 y3 cost 40
 y3 need2 8
 y3 need5 13
 y3 band 1
 y4 cost 13
 y5 cost 32
 y5 need1 26
 y5 need2 22
 y5 need7 3
 y6 cost 12
 y6 need1 29
 y6 need2 20
 y6 need8 10
 y7 cost 17
 y7 need0 12
 y7 need1 5
 y7 need2 15
 y7 need8 9
 y8 cost 38
 y8 need3 5
 y8 need4 19
 y9 cost 35
 y9 need1 26
 y9 need4 26
 y9 need7 24
 y10 cost 25
 y10 need6 23
 y11 cost 12
 y11 need0 27
 y11 need1 15
 y11 need2 15
 y11 need6 14
 y12 cost 39
 y12 need7 8
 y12 need8 4
 y13 cost 25
 y13 need1 29
 y13 need2 16
 y13 need3 10
 y13 need7 25
 y14 cost 11
 y14 need1 22
 y14 need2 24
 y14 need5 21
 y14 need7 10
 y15 cost 31
 y15 need5 8
 y15 need8 4
 y16 cost 17
 y16 need0 18
 y16 need4 24
 y16 need6 29
 y17 cost 30
 y17 need3 3
 y17 need5 4
 y17 need6 12
 shift cost -1 link -1
 flag cost 7 need0 11
 MARKER 'MARKER' 'INTEND'
RHS
 rhs cost -5
 rhs need0 85
 rhs need1 228
 rhs need2 198
 rhs need3 64
 rhs need4 148
 rhs need5 106
 rhs need6 157
 rhs need7 111
 rhs need8 61
 rhs link 4
 rhs band 7
RANGES
 range band 3
BOUNDS
 UP bound y0 4
 UP bound y1 4
 UP bound y2 4
 UP bound y3 4
 UP bound y4 4
 UP bound y5 4
 UP bound y6 4
 UP bound y7 4
 UP bound y8 4
 UP bound y9 4
 UP bound y10 4
 UP bound y11 4
 UP bound y12 4
 UP bound y13 4
 UP bound y14 4
 UP bound y15 4
 UP bound y16 4
 UP bound y17 4
 LO bound y9 1
 LO bound shift -4
 UP bound shift 4
ENDATA
