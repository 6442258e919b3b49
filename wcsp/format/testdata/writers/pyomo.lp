\* Source Pyomo model name=unknown *\

min 
o:
+3 gen
-4 bin
+1.5 st
+0.25 shift
+2 span
+0.5 total

s.t.

c_l_c(1)_:
+2 gen
-1 bin
+3 st
>= 17

r_l_c(2)_:
+1 gen
-1 st
+1 shift
>= 2

r_u_c(2)_:
+1 gen
-1 st
+1 shift
<= 6

c_u_c(3)_:
+2.5 gen
-1 span
<= 0

c_u_c(4)_:
+3 bin
+1.25 st
-1 span
<= -1

c_e_c(5)_:
+7 gen
+4 st
-1 shift
-2 total
= 0

c_l_c(6)_:
+2 bin
+1 shift
>= -3

bounds
   0 <= gen <= +inf
   0 <= bin <= 1
   -2 <= st <= 5000000.0
   -inf <= shift <= +inf
   0 <= span <= +inf
   -inf <= total <= +inf
general
  gen
  st
  shift
binary
  bin
end
