predicate softac_inverse(array[int] of var int: f, int: first, array[int] of var int: invf, int: invfirst);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  if length(f) != length(invf) then
    false
  elseif length(f) = 0 then
    true
  else
    forall (v in f) (v in index_set(invf)) /\ forall (v in invf) (v in index_set(f)) /\
    softac_inverse(f, min(index_set(f)), invf, min(index_set(invf)))
  endif;
