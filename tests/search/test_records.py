import numpy as np

from duecourse.search.records import Float32, Int32, Record


class Wide(Record):
    job: Int32
    cost: float


class Narrow(Wide):
    cost: Float32
    is_late: bool


def test_a_subclass_keeps_the_order_of_inherited_fields_and_may_narrow_them():
    assert Wide.dtype == np.dtype([("job", "i4"), ("cost", "f8")], align=True)
    assert Narrow.dtype == np.dtype([("job", "i4"), ("cost", "f4"), ("is_late", "i8")], align=True)


def test_columns_that_are_not_given_are_zero():
    assert Wide.from_columns(job=np.array([3, 1])).tolist() == [(3, 0.0), (1, 0.0)]
