* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MIN
ROWS
 N  o
 G  c_l_c(1)_
 G  r_l_c(2)_
 L  r_u_c(2)_
 L  c_u_c(3)_
 L  c_u_c(4)_
 E  c_e_c(5)_
 G  c_l_c(6)_
COLUMNS
     gen o 3
     gen c_l_c(1)_ 2
     gen r_l_c(2)_ 1
     gen r_u_c(2)_ 1
     gen c_u_c(3)_ 2.5
     gen c_e_c(5)_ 7
     bin o -4
     bin c_l_c(1)_ -1
     bin c_u_c(4)_ 3
     bin c_l_c(6)_ 2
     st o 1.5
     st c_l_c(1)_ 3
     st r_l_c(2)_ -1
     st r_u_c(2)_ -1
     st c_u_c(4)_ 1.25
     st c_e_c(5)_ 4
     shift o 0.25
     shift r_l_c(2)_ 1
     shift r_u_c(2)_ 1
     shift c_e_c(5)_ -1
     shift c_l_c(6)_ 1
     span o 2
     span c_u_c(3)_ -1
     span c_u_c(4)_ -1
     total o 0.5
     total c_e_c(5)_ -2
RHS
     RHS c_l_c(1)_ 17
     RHS r_l_c(2)_ 2
     RHS r_u_c(2)_ 6
     RHS c_u_c(3)_ 0
     RHS c_u_c(4)_ -1
     RHS c_e_c(5)_ 0
     RHS c_l_c(6)_ -3
BOUNDS
 LI BOUND gen 0
 UI BOUND gen 10E20
 BV BOUND bin
 LI BOUND st -2
 UI BOUND st 5000000
 LI BOUND shift -10E20
 UI BOUND shift 10E20
 LO BOUND span 0
 FR BOUND total
ENDATA
