import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from slcore.caching import cached_property

PATIENCE = 30  # seconds, which only a deadlock uses up


class Lazy:
    def __init__(self, compute):
        self.compute = compute

    @cached_property
    def value(self):
        return self.compute()


def test_two_instances_are_computed_at_once():
    both_under_way = threading.Barrier(2, timeout=PATIENCE)
    with ThreadPoolExecutor(2) as pool:
        places = pool.map(lambda lazy: lazy.value, [Lazy(both_under_way.wait), Lazy(both_under_way.wait)])
        assert sorted(places) == [0, 1]


def test_threads_that_want_one_value_share_one_computation():
    all_asking = threading.Barrier(4, timeout=PATIENCE)
    lazy = Lazy(lambda: threading.Event().wait(0.05) or object())

    def ask(_):
        all_asking.wait()
        return lazy.value

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(ask, range(4)))) == 1


def test_a_failure_is_not_kept():
    divisors = iter([0, 2])
    lazy = Lazy(lambda: 1 / next(divisors))
    with pytest.raises(ZeroDivisionError):
        _ = lazy.value
    assert lazy.value == lazy.value == 0.5
