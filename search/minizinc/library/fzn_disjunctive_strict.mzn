include "fzn_disjunctive.mzn";

% Here a task of no length may not stand inside another either.
predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
  let { set of int: instant = {i | i in index_set(d) where not has_bounds(d[i]) \/ lb(d[i]) <= 0} } in
  fzn_disjunctive(s, d) /\
  forall (i in instant, j in index_set(s) where i < j \/ not (j in instant)) (s[j] + d[j] <= s[i] \/ s[i] + d[i] <= s[j]);
