"""What the lessons and their folded answers say, tried on seeds that no lesson uses."""

import math
import random
from statistics import mean, median

import numpy as np
import pytest

import dpsokit as dk
from dpsokit import classic, panels

WORKSHOP, FACTORY, OPTIMUM = dk.load("workshop"), dk.load("own_6"), 19_892


def costs(seeds, problem=WORKSHOP, **options):
    if problem is WORKSHOP:
        options = {"m": 30, "local_search": "none", "evaluations": 3000} | options
    return [dk.solve(problem, seed=5000 + k, history="none", **options).cost for k in range(seeds)]


@pytest.fixture(scope="module")
def usual():
    return costs(300)


def test_00_the_swarm_alone_is_worse_than_the_rule_and_the_whole_method_better():
    rule = FACTORY.cost(dk.atcs(FACTORY))
    assert max(costs(3, FACTORY)) < 0.75 * rule
    assert min(costs(3, FACTORY, local_search="none", evaluations=150_000)) > rule


@pytest.mark.parametrize(
    ("settings", "least", "most"),
    [((0.7, 1.5, 1.5), 0.97, 1), ((0.7, 1.5, 0), 0.35, 0.6), ((0.1, 0, 1), 0.75, 0.9)],
)
def test_02_how_often_each_preset_finds_the_deepest_valley(settings, least, most):
    flights = (classic.fly(*settings, seed=s, per_coordinate=True) for s in range(5000, 5200))
    found = [abs(flight.global_bests[-1] - (2, 1)).max() < 1.25 for flight in flights]
    assert least <= mean(map(int, found)) <= most


def test_05_the_swarm_beats_atcs_one_time_in_three_and_the_printed_one_falls_behind(usual):
    assert 0.25 < mean(cost < WORKSHOP.cost(dk.atcs(WORKSHOP)) for cost in usual) < 0.42
    assert median(costs(100, update="printed")) > 1.05 * median(usual)


@pytest.mark.parametrize(
    ("changes", "least", "most"),
    [
        ({"c2": 0}, 1.05, 2),
        ({"w": 0}, 1.05, 2),
        ({"c1": 0}, 0.97, 1.03),
        ({"m": 2}, 1.15, 2),
        ({"m": 200}, 0, 0.96),
        ({"m": 300}, 0, 0.96),
        ({"c2": 0.5}, 0, 0.97),
        ({"update": "printed", "w": 0.3}, 0, 0.93),
    ],
    ids=str,
)
def test_06_what_each_slider_does(usual, changes, least, most):
    assert least < mean(costs(200, **changes)) / mean(usual) < most


@pytest.mark.parametrize("changes", [{}, {"c2": 0}, {"w": 0}], ids=str)
def test_06_a_local_search_hides_the_parameters(changes):
    assert median(costs(40, local_search="paper", evaluations=30_000, **changes)) == OPTIMUM


def test_10_the_ring_loses_a_short_race_and_wins_a_long_one(usual):
    assert mean(costs(200, topology="ring")) - OPTIMUM < 0.85 * (mean(usual) - OPTIMUM)
    assert mean(costs(200, topology="ring", evaluations=300)) > mean(costs(200, evaluations=300))


def test_10_keys_beat_dpso_and_their_own_control(usual):
    assert mean(costs(30, algorithm="keys")) < mean(usual) < mean(costs(30, algorithm="keys", c2=0))


def test_11_links_beat_places_and_both_controls():
    def colony(**options):
        options |= {"algorithm": "aco", "local_search": "none", "evaluations": 20_000}
        return median(costs(7, FACTORY, **options))

    links = colony()
    assert links < colony(trails="none", beta=8) < colony(trails="none")
    assert links < colony(trails="places")


def test_11_on_a_tour_links_beat_places_and_places_beat_nothing():
    rng = random.Random(5000)
    cities = [(rng.random(), rng.random()) for _ in range(15)]
    roads = np.array([[math.dist(a, b) for a in cities] for b in cities])
    tour = dk.Problem(15, lambda order: roads[np.array(order) - 1, np.roll(order, 1) - 1].sum())
    options = {"algorithm": "aco", "local_search": "none", "evaluations": 3000, "rho": 0.1}
    lengths = [mean(costs(12, tour, trails=t, **options)) for t in ("links", "places", "none")]
    assert lengths == sorted(lengths)


def test_11_the_colony_panel_goes_wrong_as_its_answers_say():
    panel = panels.colony()

    def tour(**sliders):
        for name, value in ({"alpha": 1, "rho": 0.1} | sliders).items():
            panel.controls[name].value = value
        lengths = []
        for panel.controls["seed"].value in range(5000, 5006):
            lengths.append(int(panel.view.frames[-1][1].title.split()[-1]))
        return mean(lengths)

    assert 1.15 * tour() < min(tour(alpha=0), tour(rho=0.01))


def test_12_ants_reach_the_target_in_far_fewer_evaluations():
    def spent(**options):
        options["target"] = 1.2 * dk.reference(FACTORY).cost
        return median(dk.solve(FACTORY, seed=s, **options).evaluations for s in range(5000, 5020))

    assert 50 * spent(algorithm="aco", local_search="none") < min(spent(), spent(algorithm="ils"))
