from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from support import instances

import dpsokit as dk

TINY = dk.Instance([3, 2, 4], [5, 4, 9], [2, 1, 3], [[0, 1, 3], [2, 0, 1], [1, 2, 0]], [1, 1, 2])


def test_a_timetable_worked_by_hand():
    schedule = TINY.schedule([2, 1, 3])
    assert [(s.setup, s.start, s.end, s.tardiness) for s in schedule.slots] == [
        (1, 1, 3, 0),
        (2, 5, 8, 3),
        (3, 11, 15, 6),
    ]
    assert schedule.cost == TINY.cost([2, 1, 3]) == schedule.to_frame()["cost"].sum() == 24
    assert type(schedule.cost) is int


def test_decimals_are_exact_and_stay_in_the_users_units():
    instance = dk.Instance([0.1, 0.2], [0.1, 0.3], [1, 0.7])
    assert instance.cost([1, 2]) == 0  # in floats, 0.1 + 0.2 is late
    assert instance.cost([2, 1]) == 0.2
    assert instance.processing_times.tolist() == [0.1, 0.2]
    assert instance == dk.Instance([Decimal("0.1"), 0.3 - 0.1], np.float32([0.1, 0.3]), [1, 0.7])


def test_large_costs_stay_exact():
    instance = dk.Instance([10**15 + 1, 10**15 + 2], [0, 0], [1001, 1000])
    expected = 1001 * (10**15 + 1) + 1000 * (2 * 10**15 + 3)
    assert dk.solve(instance, evaluations=500, seed=1).cost == expected


def test_an_instance_cannot_be_changed_through_its_arrays():
    times = np.array([1, 2])
    instance = dk.Instance(times, [0, 0])
    times[0] = 9
    assert instance.cost([1, 2]) == 4
    with pytest.raises(ValueError, match="read-only"):
        instance.processing_times[0] = 9


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"processing_times": [1, -2]}, "job 2 is -2, but it cannot be negative"),
        ({"due_dates": [1, float("nan")]}, "job 2 is nan"),
        ({"weights": [1]}, r"shape \(2,\)"),
        ({"weights": ["a", "b"]}, "must hold numbers"),
        ({"setups": [[0, 1], [2]]}, "equal length"),
        ({"setups": [[0, None], [2, 0]]}, "job 1 to job 2 is nan"),
        ({"processing_times": [1 / 3, 1]}, "decimals"),
        ({"processing_times": [10**30, 1]}, "64 bits"),
        ({"processing_times": [2**40, 1], "weights": [2**40, 1]}, "64 bits"),
        ({"processing_times": range(2001)}, "2,000 jobs"),
        ({"processing_times": []}, "from 1 to"),
        ({"job_names": ["a", "a"]}, "twice"),
    ],
)
def test_bad_numbers_name_their_cause(changes, cause):
    with pytest.raises(dk.InputError, match=cause):
        dk.Instance(**{"processing_times": [1, 2], "due_dates": [1, 2]} | changes)


def test_cost_refuses_a_partial_sequence():
    with pytest.raises(dk.InputError, match="missing: 3"):
        TINY.cost([1, 2])


def test_names_stay_text_in_html():
    html = dk.Instance([1], [1], job_names=["<i>$x$"], name="<u>")._repr_html_()
    assert "<i>" not in html and "<u>" not in html and "$x$" not in html


def test_the_rules_on_a_worked_example():
    assert dk.edd(TINY) == (2, 1, 3)
    assert dk.spt(dk.Instance([4, 1, 4], [0, 0, 0])) == (2, 1, 3)
    # All are late and there are no setups, so weight over length decides; weight 0 goes last.
    assert dk.atcs(dk.Instance([4, 2, 1, 0], [0] * 4, [6, 1, 0, 1])) == (4, 1, 2, 3)
    # Alike but for their setups, so each takes its cheapest successor.
    setups = [[0, 9, 1], [9, 0, 9], [9, 1, 0]]
    assert dk.atcs(dk.Instance([5] * 3, [0] * 3, None, setups, [1, 9, 9])) == (1, 3, 2)
    # Far-off due dates, whose exponentials would all be 0.
    assert dk.atcs(dk.Instance([1, 1], [2 * 10**9, 10**9])) == (2, 1)


@pytest.mark.filterwarnings("error")
@given(instances())
def test_the_rules_cope_with_any_instance(instance):
    for rule in (dk.edd, dk.spt, dk.atcs):
        assert sorted(rule(instance)) == list(range(1, instance.n + 1))


@pytest.mark.parametrize("begun", [[9], [-1], [0], [3, 3]])
def test_the_atcs_index_refuses_jobs_that_cannot_have_been_placed(begun):
    with pytest.raises(dk.InputError, match="different jobs from 1 to 8"):
        dk.atcs_index(dk.load("paint"), begun)
