% No shop-floor rules: what lib/floor.mzn and lib/setups.mzn say, for the models without them.

constraint forall(t in TASK)(finish[t] = start[t] + span[t]);

test pausing(int: m) = false;
function var int: held(int: r, int: m) = duration[m];
function var int: total_setup() = 0;
