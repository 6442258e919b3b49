predicate softac_circuit(array[int] of var int: x, int: first);

predicate fzn_circuit(array[int] of var int: x) =
  if length(x) > 0 then forall (v in x) (v in index_set(x)) /\ softac_circuit(x, min(index_set(x))) endif;
