\* p *\
Minimize
OBJ: - 4 bin + 3 gen + 0.25 shift + 2 span + 1.5 st + 0.5 total
Subject To
bounds: - bin + 2 gen + 3 st >= 17
first: 2.5 gen - span <= 0
floor: 2 bin + shift >= -3
range: gen + shift - st >= 2
rangeu: gen + shift - st <= 6
second: 3 bin - span + 1.25 st <= -1
sum: 7 gen - shift + 4 st - 2 total = 0
Bounds
 0 <= gen
 shift free
 -2 <= st <= 5000000
 total free
Generals
gen
shift
st
Binaries
bin
End
