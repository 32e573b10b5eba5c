"""What a rich shop proves without search, and so at any size."""

import pytest

import cpmodels as cm


def takers(deadline=None, **stock):
    shop = cm.Builder()
    shop.stock("bolts", **stock)
    for number in range(3):
        shop.task(f"frame {number}", 2, {"bolts": 8}, deadline=deadline)
    return shop


def holders():
    shop = cm.Builder()
    shop.group(shop.task("mill", 1), holds={"jig": 2})
    return shop


def crowd():
    shop = cm.Builder()
    shop.pool("welders", "ann", "bob"), shop.pool("fitters", "bob")
    shop.task("lift", 1, {"welders": 2, "fitters": 1})
    return shop


def twins():
    shop = cm.Builder()
    shop.group(shop.task("mill", 1), shop.task("turn", 1), select="one")
    return shop


LATE = [{"time": 10, "amount": 20}]


@pytest.mark.parametrize(
    ("shop", "reason"),
    [
        (takers(initial=23), "'bolts' gets 23 in all, but the tasks use up at least 24"),
        (takers(initial=30, capacity=5), "at least 6 is left in the end, above its capacity 5"),
        (takers(11, initial=10, deliveries=LATE), "'bolts' has not enough before 10"),
        (holders(), "hold more of 'jig' than there ever is"),
        (crowd(), "it takes 3 members of 'welders', 'fitters', but can have 2"),
        (twins(), "only one of 'mill', 'turn' may run"),
    ],
)
def test_a_heuristic_names_what_can_never_work(shop, reason):
    result = cm.solve(shop.build(), "dispatch")
    assert result.status == "infeasible"
    assert reason in result.reason


def test_the_last_delivery_that_is_needed_bounds_the_makespan():
    deliveries = [*LATE, {"time": 50, "amount": 1}]
    result = cm.solve(takers(12, initial=10, deliveries=deliveries).build(), "dispatch")
    assert (result.status, result.objective) == ("optimal", 12)
