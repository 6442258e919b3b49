\ File written by HiGHS .lp file handler
min
 obj: +3 gen -4 bin +1.5 st +0.25 shift +2 span +0.5 total 
st
 bounds: +2 gen -1 bin +3 st >= +17
 rangelo: +1 gen -1 st +1 shift >= +2
 rangeup: +1 gen -1 st +1 shift <= +6
 first: +2.5 gen -1 span <= +0
 second: +3 bin +1.25 st -1 span <= -1
 sum: +7 gen +4 st -1 shift -2 total = +0
 floor: +2 bin +1 shift >= -3
bounds
 bin <= 1
 -2 <= st <= 5000000
 shift free
 total free
bin
 bin
gen
 gen
 st
 shift
semi
end
