include "fzn_regular.mzn";

predicate fzn_regular_set(array[int] of var int: x, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F) =
  softac_regular([v - min(S) + 1 | v in x], card(S), array1d(d), q0, F, [], 0);

% The standard file of this name has this overload too, and some releases of MiniZinc need its body.
predicate fzn_regular(array[int] of var int: x, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F) =
  fzn_regular_set(x, Q, S, d, q0, F);
