% softac has every built-in on integers and Booleans. Sets become Booleans.
include "nosets.mzn";
