"""What the week's work needs to know of an order book."""

import pytest

import duecourse
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.reading import read_all


@pytest.mark.parametrize(
    "columns",
    [
        "Quantity,Open quantity,Rate (pcs/h)\nA,9,800,400,100",
        "Quantity,Time left (h),Rate (pcs/h)\nA,9,800,4,100",
        "Quantity,Open quantity,Duration (h)\nA,9,800,400,8",
    ],
)
def test_a_typed_quantity_is_what_is_still_to_make(file, columns):
    orders = file("orders.csv", f"Order,Due,{columns}")
    for changed, hours, left in (({}, 4, "400"), ({"A": {"quantity": "100"}}, 1, "100")):
        problem = duecourse.read(orders, changed=changed)
        assert problem.processing.tolist() == [hours]
        assert dict(problem.extra)["Quantity left"] == (left,)


def test_a_typed_quantity_replaces_an_open_quantity_that_stands_alone(file):
    orders = file("orders.csv", "Order,Due,Open quantity,Rate (pcs/h)\nA,9,400,100\nB,9,300,100")
    assert duecourse.read(orders, changed={"A": {"quantity": "100"}}).processing.tolist() == [1, 3]


def test_the_only_machine_keeps_its_name(file):
    orders = file("orders.csv", "Order,Duration,Due,Machine\nA,1,9,M2")
    assert read_all(orders, None, BookOptions()).book.problem.machines == ("M2",)
