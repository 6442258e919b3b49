% next and costs list each state's symbols in turn. With no costs, the total is 0.
predicate softac_regular(
  array[int] of var int: x, int: symbols, array[int] of int: next, int: start, set of int: final,
  array[int] of int: costs, var int: total
);

predicate fzn_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
  softac_regular(x, S, array1d(d), q0, F, [], 0);
