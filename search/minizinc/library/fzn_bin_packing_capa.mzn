predicate softac_bin_packing(array[int] of var int: bin, array[int] of int: w, array[int] of int: c, int: first);

predicate fzn_bin_packing_capa(array[int] of int: c, array[int] of var int: bin, array[int] of int: w) =
  forall (b in bin) (b in index_set(c)) /\
  if length(c) > 0 then softac_bin_packing(bin, w, c, min(index_set(c))) endif;
