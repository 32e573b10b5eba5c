% What groups hold from their first start to their last end, for rich_shop.mzn.

array[int] of int: hold_resource;
set of int: HOLD = index_set(hold_resource);
array[HOLD] of int: hold_amount;
array[int] of int: first_holder;
array[int] of int: holder;

function set of int: holders(int: h) = {holder[i] | i in first_holder[h]..first_holder[h + 1] - 1};

array[HOLD] of var 0..horizon: hold_start;
array[HOLD] of var 0..horizon: hold_length;

predicate holds() = forall(h in HOLD)(
  hold_start[h] = min(first_start(holders(h)), last_end(holders(h))) /\
  hold_start[h] + hold_length[h] = last_end(holders(h))
);

% Their part of `other_load`. A hold that takes no time needs nothing.
function array[int] of var int: hold_load(int: r) = [
  entry | h in HOLD where hold_resource[h] = r,
          entry in [hold_start[h], max(hold_length[h], 1), hold_amount[h] * (hold_length[h] > 0)]
];
function int: most_hold_load(int: r) = sum(h in HOLD where hold_resource[h] = r)(hold_amount[h]);

array[int] of int: holds_digests = [
  digest(hold_resource), digest(hold_amount), digest(first_holder), digest(holder)
];
