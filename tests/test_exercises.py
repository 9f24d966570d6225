import pytest

import dpsokit as dk
from dpsokit.exercises import check, source
from dpsokit.exercises.answers import EXERCISES

# Plausible mistakes. The lessons' tests run the right answers.
MISTAKES = {
    "00-beat-it": lambda: dk.solve(dk.load("own_6"), evaluations=100, seed=1),
    "00-late-jobs": lambda: lambda schedule: [slot.name for slot in schedule.slots],
    "01-by-hand": lambda: 23,
    "01-cost": lambda: lambda instance, sequence: instance.weights[sequence[0] + 9],
    "01-wspt": lambda: dk.spt,
    "02-velocity": lambda: lambda x, v, p, g, w, a, b: w * v + a * (x - p) + b * (x - g),
    "02-random-keys": lambda: lambda keys: [sorted(keys).index(key) + 1 for key in keys],
    "03-difference": lambda: lambda q, p: dict(p - q),
    "03-distance": lambda: lambda q, p: sum((q - p).values()),
    "03-broken-law": lambda: (2, 3, dk.Velocity({1: 1})),
    "04-complete": lambda: [3, 5, 1, 2, 4],
    "04-add": lambda: [1, 2, 3, 4],
    "04-code": lambda: lambda queues: [job for queue in queues for job in queue],
    "05-printed": lambda: lambda *particle: dk.three_hops(*particle)[-1],
    "05-insertions": lambda: lambda instance, sequence: instance.cost(sequence),
    "06-tune": lambda: {"w": 0},
    "06-wins": lambda: lambda a, b: sum(x < y for x in a for y in b) / (len(a) * len(b)),
    "07-interval": lambda: lambda values: 1.96,
    "07-sign-test": lambda: lambda wins, losses: losses / (wins + losses),
    "08-instance": lambda: dk.Instance([20, 45, 30], [60, 70, 50], [1, 3, 1]),
    "08-two-opt": lambda: lambda sequence, cost, rng: sequence,
    "09-mean-gap": lambda: (
        lambda costs, optima: ([c / o for c, o in zip(costs, optima, strict=True)], 0)
    ),
    "09-easiest-class": lambda: "tau=0.6 R=0.25 eta=0.75",
}


@pytest.mark.parametrize("name", EXERCISES)
def test_a_wrong_answer_gets_a_hint(name):
    feedback = check(name, MISTAKES[name]())
    assert feedback.state == "wrong" and "Hint: " in feedback.message and not feedback
    assert check(name, ...).state == "untried"
    assert check(name, object()).state == "wrong"


def test_feedback_shows_the_input_and_what_came_back():
    message = check("02-random-keys", lambda keys: [0]).message
    assert "keys = [0.7, 0.1, 0.4]" in message and "returned [0], not [2, 3, 1]" in message


def test_source_shows_the_real_code():
    assert "np.argsort(instance.due_dates" in source(dk.edd).data
