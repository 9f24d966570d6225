"""Lesson 13's checks accept right answers of any style, and say what is wrong with the others."""

import numpy as np
import pytest

import dpsokit as dk
from dpsokit.exercises import check, tours


def from_city(order, city=1):
    return order[order.index(city) :] + order[: order.index(city)]


def from_the_last_city(order):
    return np.array(max(from_city(way, len(order)) for way in (order, order[::-1])))


def turned_in_place(order):
    while order[-1] != 1:
        order.append(order.pop(0))
    return dk.Sequence(order if order[0] < order[-2] else [*order[-2::-1], 1])


def four_links(order, i, j, distance):
    a, b, c, d = order[i - 1], order[i], order[j - 1], order[j % len(order)]
    return distance(a, c) + distance(b, d) - distance(a, b) - distance(c, d)


def after_rotating(order, i, j, distance):
    order = np.roll(order, -i)
    ends = (order[-1], order[0], order[j - i - 1]), (order[j - i], order[j - i - 1], order[0])
    return sum(distance(new, outside) - distance(old, outside) for outside, old, new in ends)


def whole_lengths(order, i, j, distance):
    new = order[:i] + order[i:j][::-1] + order[j:]
    return sum(map(distance, new, np.roll(new, 1))) - sum(map(distance, order, np.roll(order, 1)))


def by_the_package(order, i, j, distance):
    tour = dk.Tour(distances=[[distance(a, b) for b in sorted(order)] for a in sorted(order)])
    return tour.cost(order[:i] + order[i:j][::-1] + order[j:]) - tour.cost(order)


def no_way_home(order, i, j, distance):
    return four_links(order, i, min(j, len(order) - 1), distance)


RIGHT = {
    "13-standard": [from_the_last_city, turned_in_place],
    "13-change": [four_links, after_rotating],
}
WRONG = [
    ("13-standard", lambda order: order, "are one tour"),
    ("13-standard", dk.Sequence, "are one tour"),
    ("13-standard", from_city, "are one tour"),
    ("13-standard", lambda order: min(order, order[::-1]), "are one tour"),
    ("13-standard", sorted, "another tour"),
    ("13-change", lambda *given: 0, "you returned"),
    ("13-change", lambda *given: float("nan"), "you returned"),
    ("13-change", lambda *given: -four_links(*given), "you returned"),
    ("13-change", lambda order, i, j, d: four_links(order, i, j + 1, d), "you returned"),
    ("13-change", no_way_home, "you returned"),
    ("13-change", whole_lengths, "Four are enough"),
    ("13-change", by_the_package, "Four are enough"),
]


@pytest.mark.parametrize("name", tours.EXERCISES)
def test_right_answers_pass(name):
    for answer in RIGHT[name]:
        assert check(name, answer), check(name, answer)
    assert check(name, ...).state == check(name, lambda *given: ...).state == "untried"
    assert check(name, object()).state == "wrong"


@pytest.mark.parametrize(("name", "answer", "words"), WRONG)
def test_a_wrong_answer_is_told_why(name, answer, words):
    feedback = check(name, answer)
    assert feedback.state == "wrong" and words in feedback.message and "Hint: " in feedback.message
