predicate softac_bin_packing_load(array[int] of var int: bin, array[int] of int: w, array[int] of var int: load, int: first);

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w) =
  forall (b in bin) (b in index_set(load)) /\ forall (n in load) (n in 0..sum(w)) /\ sum(load) = sum(w) /\
  if length(load) > 0 /\ length(bin) > 0 then softac_bin_packing_load(bin, w, load, min(index_set(load))) endif;
