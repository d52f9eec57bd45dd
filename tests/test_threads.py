"""Work side by side within a job."""

from threading import Event

import pytest

from netfolio.threads import THREADS_VARIABLE, in_order, write_behind


def test_results_come_in_order_although_a_later_one_is_ready_first():
    second_done = Event()

    def work(item):
        if item == 1:
            second_done.set()
        assert second_done.wait(60)
        return -item

    assert list(in_order(work, range(5), 2)) == [0, -1, -2, -3, -4]


def test_work_runs_only_a_little_ahead_of_its_reader():
    items = iter(range(100))
    assert next(in_order(abs, items, 3)) == 0
    assert next(items) == 4


@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_failure_of_the_last_write_is_not_lost(threads, monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, threads)
    written = []

    def write(item):
        if item == 3:
            raise OSError("the disk is full")
        written.append(item)

    with pytest.raises(OSError, match="full"):
        write_behind(write, range(4))
    assert written == [0, 1, 2]
