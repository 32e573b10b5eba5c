% Stocks, as cumulative resources, for rich_shop.mzn.

include "cumulative.mzn";

array[int] of int: stock_capacity; % -1 where there is no limit
array[int] of int: first_delivery;
array[int] of int: delivery_time;  % the first delivery is all that there is at time 0
array[int] of int: delivery_amount;
array[int] of int: first_move;
array[int] of int: move_mode;      % it takes at its start, and gives at its end
array[int] of int: move_takes;
array[int] of int: move_gives;

function set of int: deliveries(int: s) = first_delivery[s]..first_delivery[s + 1] - 1;
function set of int: moves(int: s) = first_move[s]..first_move[s + 1] - 1;

% Given the amounts by move: the tasks that may move some of a stock, and how much one does.
function set of int: movers(int: s, array[int] of int: amount) =
  {owner[move_mode[i]] | i in moves(s) where amount[i] > 0};
function var int: moved(int: s, array[int] of int: amount, int: t) =
  in_mode(t, [sum(i in moves(s) where move_mode[i] = m)(amount[i]) | m in modes(t)]);

predicate stocks() = forall(s in index_set(stock_capacity))(
  let {
    array[int] of var int: out_time = [start[t] | t in movers(s, move_takes)];
    array[int] of var int: out = [moved(s, move_takes, t) | t in movers(s, move_takes)];
    array[int] of var int: in_time = [finish[t] | t in movers(s, move_gives)] ++
                                     [min(delivery_time[d], horizon + 1) | d in deliveries(s)];
    array[int] of var int: into = [moved(s, move_gives, t) | t in movers(s, move_gives)] ++
                                  [delivery_amount[d] | d in deliveries(s)];
  } in
  cover(out_time, out, in_time, into, 0) /\
  if stock_capacity[s] < 0 then true else cover(in_time, into, out_time, out, stock_capacity[s]) endif
);

% At no time do the needs so far exceed the supply so far by more than `spare`.
%
% A resource has all the supply from the outset, but each part is taken up until it comes, and what
% never comes is taken up throughout. Times are one later here, so that everything has a length.
predicate cover(
  array[int] of var int: need_time, array[int] of var int: need,
  array[int] of var int: supply_time, array[int] of var int: supply, int: spare
) =
  let {
    int: most = sum(part in supply)(ub(part));
    int: last = horizon + 3;
    var 0..most: missing = most - sum(supply);
  } in
  sum(need) <= spare + sum(supply) /\
  cumulative([time + 1 | time in need_time] ++ [0 | time in supply_time] ++ [0],
             [last - time - 1 | time in need_time] ++ [time + 1 | time in supply_time] ++ [last],
             need ++ supply ++ [missing], spare + most);

array[int] of int: stocks_digests = [
  digest(stock_capacity), digest(first_delivery), digest(delivery_time), digest(delivery_amount),
  digest(first_move), digest(move_mode), digest(move_takes), digest(move_gives)
];
