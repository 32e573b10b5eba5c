% Tasks that last exactly their mode's duration. A model includes this in place of shop_rules.mzn
% and setups.mzn.

constraint forall(t in TASK)(finish[t] = start[t] + span[t]);

test pausing(int: m) = false;
test may_stretch(int: m) = false;
function var int: held(int: r, int: m) = duration[m];
function var int: total_setup() = 0;

% None of the rules of rich_shop.mzn.
seat_owner = [];
CRITERIA = COMMON_CRITERIA;
basic = common_terms();
function array[int] of var int: other_load(int: r) = [];
function int: most_other_load(int: r) = 0;
