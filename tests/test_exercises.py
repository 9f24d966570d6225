import statistics

import pytest

import dpsokit as dk
from dpsokit.exercises import EXERCISES, check, source


def cost_without_first_setup(instance, sequence):
    numbers = instance.processing_times, instance.due_dates, instance.weights, instance.setups
    return dk.Instance(*numbers).cost(sequence)


def print_shop(setups):
    return dk.Instance([20, 45, 30], [60, 70, 50], [1, 3, 1], setups)


# Mistakes that run and give a wrong result. The lessons' tests run the right answers.
MISTAKES = {
    "00-beat-it": [dk.solve(dk.load("own_6"), evaluations=100, seed=1)],
    "00-late-jobs": [lambda schedule: [slot.name for slot in schedule.slots]],
    "01-by-hand": [23],
    "01-cost": [cost_without_first_setup],
    "01-wspt": [dk.spt],
    "02-velocity": [lambda x, v, p, g, w, a, b: w * v + a * (x - p) + b * (x - g)],
    "02-random-keys": [lambda keys: [sorted(keys).index(key) + 1 for key in keys]],
    "03-difference": [lambda q, p: dict(p - q)],
    "03-distance": [lambda q, p: sum((q - p).values())],
    "03-broken-law": [(2, 3, dk.Velocity({1: 1}))],
    "04-complete": [[3, 5, 1, 2, 4]],
    "04-add": [[1, 2, 3, 4]],
    "04-code": [lambda queues: [job for queue in queues for job in queue]],
    "05-printed": [lambda *particle: dk.three_hops(*particle)[-1]],
    "05-insertions": [lambda instance, sequence: instance.cost(sequence)],
    "06-tune": [{"w": 0}],
    "06-wins": [lambda a, b: sum(x < y for x in a for y in b) / (len(a) * len(b))],
    "07-interval": [lambda values: 1.96 * statistics.stdev(values) / len(values) ** 0.5],
    "07-sign-test": [lambda wins, losses: losses / (wins + losses)],
    "08-instance": [print_shop(None), print_shop([[0, 15, 15], [5, 0, 0], [5, 0, 0]])],
    "08-two-opt": [lambda sequence, cost, rng: sequence],
    "09-mean-gap": [lambda costs, optima: (100 * (sum(costs) / sum(optima) - 1), optima.count(0))],
    "09-easiest-class": ["tau=0.6 R=0.25 eta=0.75"],
}


@pytest.mark.parametrize("name", EXERCISES)
def test_a_wrong_answer_that_runs_gets_a_hint(name):
    for mistake in MISTAKES[name]:
        feedback = check(name, mistake)
        assert feedback.state == "wrong" and "Hint: " in feedback.message and not feedback
        assert "raised" not in feedback.message
    assert check(name, ...).state == "untried"
    assert check(name, object()).state == "wrong"


def test_feedback_shows_the_input_and_what_came_back():
    message = check("02-random-keys", lambda keys: [0]).message
    assert "keys = [0.7, 0.1, 0.4]" in message and "returned [0], not [2, 3, 1]" in message


def test_source_shows_the_real_code():
    assert "np.argsort(instance.due_dates" in source(dk.edd).data
