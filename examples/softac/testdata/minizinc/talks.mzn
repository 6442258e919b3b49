% Six talks in three slots and two rooms. As few people as can be should have to choose.
include "globals.mzn";

enum Talk = {parsers, testing, generics, tracing, modules, fuzzing};
array[Talk, Talk] of int: both = [| % how many people want to hear both talks
  0, 9, 4, 1, 3, 8 |
  0, 0, 2, 6, 5, 9 |
  0, 0, 0, 7, 8, 3 |
  0, 0, 0, 0, 4, 5 |
  0, 0, 0, 0, 0, 2 |
  0, 0, 0, 0, 0, 0 |];

array[Talk] of var 1..3: slot;

constraint global_cardinality(slot, [1, 2, 3], [2, 2, 2]);
constraint slot[parsers] < slot[testing] /\ slot[testing] < slot[fuzzing];

var int: torn = sum (a, b in Talk where a < b) (both[a, b] * (slot[a] = slot[b]));
solve minimize torn;

output ["\(t): slot \(slot[t])\n" | t in Talk] ++ ["torn: \(torn)\n"];
