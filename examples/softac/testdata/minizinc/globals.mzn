% One use of each predicate that softac's library defines, chosen by the parameter.
include "globals.mzn";

int: use;
array[2..5] of var 0..5: x;
array[int] of var int: y = [v | v in x];
array[1..2, 1..3] of int: next = [| 1, 2, 0 | 2, 1, 1 |];
var bool: b;

constraint
  if use = 1 then all_different([x[i] + i | i in 2..5]) /\ b
  elseif use = 2 then global_cardinality([x[2], x[3], x[4]], [1, 2], [x[5], 1]) /\ b
  elseif use = 3 then global_cardinality_closed(x, [1, 2, 4], [0, 1, 1], [1, 3, 2]) /\ b
  elseif use = 4 then table([x[2], x[3]], [| 1, 2 | 3, 9 | 0, 0 |]) /\ table([b, x[4] > x[5]], [| true, false | false, true |])
  elseif use = 5 then regular(x, 2, 3, next, 1, {2}) /\ (b <-> all_different([x[2], x[3]]))
  elseif use = 6 then regular(x, 2, 2..4, array2d(1..2, 2..4, next), 1, {2}) /\ regular([x[3]], 2, 3, next, 2, 1..2)
  elseif use = 7 then cost_regular([x[2], x[3], x[4]], 2, 3, next, 1, 1..2, [| 1, 0, 2 | 3, -1, 2 |], x[5])
  elseif use = 8 then cumulative([x[2], x[3], 2], [2, x[4], 2], [2, 1, 1 + b], x[5])
  elseif use = 9 then disjunctive([x[2], x[3], 2], [x[4], x[5], 2]) /\ b
  elseif use = 10 then disjunctive_strict([x[2], x[3], 2], [x[4], x[5], 2]) /\ b
  elseif use = 11 then circuit(x)
  elseif use = 12 then inverse(array1d(0..1, [x[2], x[3]]), array1d(3..4, [x[4], x[5]]))
  elseif use = 13 then bin_packing(4, x, array1d(2..5, [3, 1, 2, 2])) /\ b
  elseif use = 14 then bin_packing_capa(array1d(2..4, [3, 5, 1]), y, [3, 1, 2, 2])
  elseif use = 15 then bin_packing_load([x[2], 3], [x[3], x[4], x[5]], [1, 2, 3])
  elseif use = 16 then max(x) - min(x) = 2 /\ (b <-> exists (v in x) (v = 3))
  else let { var set of 1..5: s = {v | v in y} } in card(s) = 2 /\ b
  endif;
