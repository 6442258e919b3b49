include "fzn_global_cardinality_low_up.mzn";

% The bounds of the counts are one constraint. Only a count that can vary needs a sum.
predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts) =
  let {
    array[int] of int: least = [if has_bounds(n) then lb(n) else 0 endif | n in counts];
    array[int] of int: most = [if has_bounds(n) then ub(n) else length(x) endif | n in counts];
  } in
  if exists (k in index_set(least)) (least[k] > 0 \/ most[k] < length(x)) then
    fzn_global_cardinality_low_up(x, cover, least, most)
  endif /\
  sum(counts) <= length(x) /\
  forall (k in index_set(cover) where not is_fixed(counts[k])) (counts[k] = sum (v in x) (v = cover[k]));
