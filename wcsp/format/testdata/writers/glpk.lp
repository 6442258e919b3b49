\* Problem: m *\

Minimize
 o: + 3 gen - 4 bin + 1.5 st + 0.25 shift + 2 span + 0.5 total

Subject To
 r0: + 2 gen - bin + 3 st >= 17
 r1: + gen - st + shift - ~r_3 = 2
 r2: + 2.5 gen - span <= -0
 r3: + 3 bin + 1.25 st - span <= -1
 r4: + 7 gen + 4 st - shift - 2 total = -0
 r5: + 2 bin + shift >= -3

Bounds
 0 <= ~r_3 <= 4
 0 <= bin <= 1
 -2 <= st <= 5000000
 shift free
 total free

Generals
 gen
 bin
 st
 shift

End
