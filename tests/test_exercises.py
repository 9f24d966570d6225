import statistics

import numpy as np
import pytest
from scipy import stats

import dpsokit as dk
from dpsokit.exercises import EXERCISES, check, source
from dpsokit.local_search.paper import inserted


def cost_without_first_setup(instance, sequence):
    numbers = instance.processing_times, instance.due_dates, instance.weights, instance.setups
    return dk.Instance(*numbers).cost(sequence)


def print_shop(setups):
    return dk.Instance([20, 45, 30], [60, 70, 50], [1, 3, 1], setups)


def insertions_with_the_unmoved(instance, sequence):
    places = range(1, instance.n + 1)
    return min(instance.cost(inserted(sequence, a, b)) for a in places for b in places)


def random_reversals(sequence, cost, rng):
    best, lowest = list(sequence), cost(sequence)
    for _ in range(6000):
        i, j = sorted(rng.sample(range(len(best) + 1), 2))
        if (new := cost(candidate := best[:i] + best[i:j][::-1] + best[j:])) < lowest:
            best, lowest = candidate, new
    return best


def median_gap(costs, optima):
    gaps = [100 * (cost - best) / best for cost, best in zip(costs, optima, strict=True) if best]
    return statistics.median(gaps), optima.count(0)


def ant_that_reads(row):
    def ant(trail, rng):
        order, waiting = [0], list(range(1, len(trail)))
        while waiting:
            order += rng.choices(waiting, weights=row(trail, order)[waiting] + 1e-9)
            waiting.remove(order[-1])
        return order[1:]

    return ant


def laid(trail, sequence, rho, first=0):
    trail[[0, *sequence[:-1]][first:], sequence[first:]] += rho
    return trail


def shuffler(run):
    jobs = list(run.starts(1)[0])
    while True:
        run.rng.shuffle(jobs)
        run.cost(jobs)
        yield [jobs]


# Mistakes that run and give a wrong result. The lessons' tests run the right answers.
MISTAKES = {
    "13-standard": [sorted],
    "13-change": [lambda *given: 0],
    "00-beat-it": [dk.solve(dk.load("own_6"), evaluations=100, seed=1)],
    "00-late-jobs": [
        lambda schedule: [slot.name for slot in schedule.slots],
        lambda schedule: [slot.name for slot in schedule.slots if slot.cost > 0],
    ],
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
    "05-insertions": [
        lambda instance, sequence: instance.cost(sequence),
        insertions_with_the_unmoved,
    ],
    "06-tune": [{"w": 0}, {"c2": 2.01}],
    "06-wins": [lambda a, b: sum(x < y for x in a for y in b) / (len(a) * len(b))],
    "07-interval": [
        lambda values: 1.96 * statistics.stdev(values) / len(values) ** 0.5,
        lambda values: stats.t.ppf(0.975, len(values) - 1) * np.std(values) / len(values) ** 0.5,
    ],
    "07-sign-test": [lambda wins, losses: losses / (wins + losses)],
    "08-instance": [print_shop(None), print_shop([[0, 15, 15], [5, 0, 0], [5, 0, 0]])],
    "08-two-opt": [lambda sequence, cost, rng: sequence, random_reversals],
    "09-mean-gap": [
        lambda costs, optima: (100 * (sum(costs) / sum(optima) - 1), optima.count(0)),
        median_gap,
    ],
    "09-easiest-class": ["tau=0.6 R=0.25 eta=0.75"],
    "10-informant": [
        lambda i, costs, reach: min(
            range(max(0, i - reach), min(8, i + reach + 1)), key=costs.__getitem__
        ),
        lambda i, costs, reach: min((i - reach) % 8, i, (i + reach) % 8, key=costs.__getitem__),
        lambda i, costs, reach: min(
            (k % 8 for k in range(i - reach, i + reach)), key=costs.__getitem__
        ),
    ],
    "10-delay": [7, 15],
    "10-encode": [lambda sequence: sequence],
    "11-chances": [
        lambda trails, indices, a, b: [t**a * h**b for t, h in zip(trails, indices, strict=True)],
        lambda trails, indices, a, b: np.multiply(trails, indices) / np.dot(trails, indices),
    ],
    "11-ant": [
        ant_that_reads(lambda trail, order: trail[0]),
        ant_that_reads(lambda trail, order: trail[len(order) - 1]),
        ant_that_reads(lambda trail, order: trail[:, order[-1]]),
    ],
    "11-lay": [
        lambda trail, sequence, rho: (1 - rho) * laid(trail, sequence, rho),
        lambda trail, sequence, rho: laid((1 - rho) * trail, sequence, rho, first=1),
    ],
    "12-restarts": [
        lambda spent, reached: np.mean(spent),
        lambda spent, reached: np.mean(spent, where=reached),
        lambda spent, reached: np.mean(spent, where=reached) / np.mean(reached),
    ],
    "12-entry": [shuffler],
}


@pytest.mark.parametrize("name", EXERCISES)
def test_a_wrong_answer_that_runs_gets_a_hint(name):
    for mistake in MISTAKES[name]:
        feedback = check(name, mistake)
        assert feedback.state == "wrong" and "Hint: " in feedback.message and not feedback
        assert "raised" not in feedback.message
    assert check(name, ...).state == "untried"
    assert check(name, object()).state == "wrong"


def test_a_velocity_may_be_worked_out_coordinate_by_coordinate():
    def velocity(x, v, p, g, w, a, b):
        return [w * v[k] + a * (p[k] - x[k]) + b * (g[k] - x[k]) for k in range(len(x))]

    assert check("02-velocity", velocity)


def test_feedback_shows_the_input_and_what_came_back():
    message = check("02-random-keys", lambda keys: [0]).message
    assert "keys = [0.7, 0.1, 0.4]" in message and "returned [0], not [2, 3, 1]" in message


def test_source_shows_the_real_code():
    assert "np.argsort(instance.due_dates" in source(dk.edd).data
