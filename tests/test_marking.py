"""What the assignments' hidden tests give to honest, lazy and borrowing students."""

import contextlib
import itertools
import random
import re
from collections import deque
from functools import cache, partial

import nbformat
import numpy as np
import pytest
from scipy import stats
from support import ROOT, cell

import dpsokit as dk
from dpsokit import campaign

COURSE = ROOT / "assignments"


@pytest.fixture(autouse=True)
def hidden_tests_on_the_path(monkeypatch):
    monkeypatch.syspath_prepend(COURSE)


@cache
def cells(assignment):
    (path,) = (COURSE / "source").glob(f"{assignment}-*/*.ipynb")
    return {each.id: each for each in nbformat.read(path, 4).cells}


def model(assignment, *parts, slips=(), student="type your id here"):
    """The names that the questions and some cells of the model solution define."""
    source = "\n".join(cells(assignment)[part].source for part in ("questions", *parts))
    for right, wrong in dict(slips).items():
        assert source.count(right) == 1
        source = source.replace(right, wrong)
    return cell(f"student_id = {student!r}\n{source}")


def earned(assignment, parts, **answers):
    """The parts that pass, when they can see the answers and no other name, not even a builtin."""
    passed = set()
    for part in parts:
        names = {"__builtins__": {"__import__": __import__}, **answers}
        try:
            exec(cells(assignment)[part].source, names)
        except (NameError, ImportError):
            raise
        except Exception as error:
            print(part, repr(error))
        else:
            passed.add(part)
    return passed


@pytest.mark.parametrize("assignment", [1, 2, 3])
def test_a_blank_copy_earns_nothing(assignment):
    names = model(assignment)
    parts = set()
    for part, each in cells(assignment).items():
        role = each.metadata.get("nbgrader", {})
        if role.get("solution") and each.cell_type == "code":
            solution = "(?s)### BEGIN SOLUTION.*### END SOLUTION"
            with contextlib.suppress(NotImplementedError):
                exec(re.sub(solution, "raise NotImplementedError", each.source), names)
        elif role.get("points") and not role["solution"]:
            parts.add(part)
    assert len(parts) > 5 and not earned(assignment, parts, **names)


# Assignment 1

BY_HAND = {"hand-difference", "hand-half", "hand-completion", "hand-sum"}
IN_CODE = {"code-scale", "code-moves", "code-ends", "code-completion", "code-disturbance"}


def test_every_id_draws_questions_that_need_work():
    source = compile(cells(1)["questions"].source, "questions", "exec")
    for student in range(400):
        exec(source, asked := {"student_id": f"s{student}"})
        for steps in (asked["p"].steps(asked["v"]), asked["pseudo"].steps()):
            assert {"push", "pull"} <= {step.kind for step in steps}, student
        difference = asked["q"] - asked["p"]
        assert 0.5 * difference != difference, student


def test_results_by_hand_may_be_of_any_type_but_not_the_question_again():
    asked = model(1)
    p, q, v, pseudo = (asked[name] for name in ("p", "q", "v", "pseudo"))
    right = {"difference": q - p, "half": 0.5 * (q - p), "total": np.array(p + v)}
    assert earned(1, BY_HAND, completed=pseudo.complete(), **right) == BY_HAND
    lazy = {"difference": {}, "half": dict(q - p), "total": list(p)}
    assert not earned(1, BY_HAND, completed=list(itertools.chain(*pseudo)), **lazy)


def metric_marks(names):
    answers = {name: names[name] for name in ("scale", "make_moves", "complete")}
    return earned(1, IN_CODE, **answers)


def test_the_metric_written_another_way():
    def scale(c, v):
        moves = c * np.array(list(v.values()))
        rounded = np.sign(moves) * np.floor(abs(moves) + 0.5)
        return {job: d for job, d in zip(v, rounded, strict=True) if d}

    def make_moves(p, v):
        target = {job: np.clip(h + v[job], 0, len(p) - 1) for h, job in enumerate(p) if job in v}
        for h, job in enumerate(p):
            yield (*([] if job in v else [job]), *(j for j in target if target[j] == h))

    def order_of(queues):
        if not queues:
            return []
        first, *rest = queues
        job = first.pop() if first else next(filter(None, rest)).pop(0)
        if first:
            rest[0] += first
        return [job, *order_of(rest)]

    def complete(queues):
        before = {job: h for h, queue in enumerate(queues) for job in queue}
        order = np.array(order_of(queues))
        return order, abs(np.array([before[job] for job in order]) - range(len(order))).sum()

    assert metric_marks(locals()) == IN_CODE


def test_a_lazy_metric_earns_nothing():
    lazy = {
        "scale": lambda c, v: {job: c * d for job, d in v.items()},
        "make_moves": lambda p, v: [[job] for job in p],
        "complete": lambda queues: (list(itertools.chain(*queues)), 2),
    }
    assert not metric_marks(lazy)


def test_a_borrowed_metric_earns_nothing():
    times, finish = dk.Velocity.__mul__, dk.PseudoSequence.complete  # under other names

    def scale(c, v):
        return dict(times(dk.Velocity(v), c))

    def make_moves(p, v):
        moves = [step for step in dk.Sequence(p).steps(dk.Velocity(v)) if step.kind == "move"]
        return moves[-1].state if moves else [[job] for job in p]

    def complete(queues):
        order = finish(dk.PseudoSequence(queues))
        return order, sum(abs(order.index(j) - h) for h, queue in enumerate(queues) for j in queue)

    assert not metric_marks(locals())


@pytest.mark.parametrize(
    ("right", "wrong", "lost"),
    [
        ("int(c * d + (0.5 if c * d > 0 else -0.5))", "round(c * d)", "code-scale"),
        ("max(place + v[job], 0)", "place + v[job]", "code-ends"),
        ("in enumerate(p):", "in sorted(enumerate(p), key=lambda pair: pair[1]):", "code-moves"),
        ("at[h + 1].append(", "at[h + 1].insert(0, ", "code-completion"),
        ("in at[h + 1 :] if", "in at[:h:-1] if", "code-completion"),
        ("abs(h - before[job])", "h != before[job]", "code-disturbance"),
    ],
)
def test_a_slip_in_the_metric_is_charged_once(right, wrong, lost):
    names = model(1, "scale", "moves", "complete", slips={right: wrong})
    assert metric_marks(names) == IN_CODE - {lost}


# Assignment 2

SEARCH = {"counts", "walks-uphill", "remembers", "aspires"}
EXPERIMENT = {"fair", "control"}


def tabu_in_numpy(run, tenure=7):
    x = np.array(run.starts(1)[0])
    best, recent = run.cost(x), deque(maxlen=tenure)
    while True:
        yield [x]
        places = list(itertools.combinations(range(len(x)), 2))
        random.shuffle(places)
        near = np.tile(x, (len(places), 1))
        for y, (i, j) in zip(near, places, strict=True):
            y[[i, j]] = y[[j, i]]
        costs = run.costs(near)
        k = next(
            k for k in np.argsort(costs) if {*x[x != near[k]]} not in recent or costs[k] < best
        )
        recent.append({*x[x != near[k]]})
        x, best = near[k], min(best, costs[k])


def stands_still(run, tenure=7):
    x = run.starts(1)[0]
    while True:
        yield [x]
        run.costs([x] * (len(x) * (len(x) - 1) // 2))


def borrowed_annealing(run, tenure=7):
    yield from dk.algorithms.sa(run, moves=36)


@pytest.mark.parametrize(
    ("tabu", "marks"), [(tabu_in_numpy, SEARCH), (stands_still, set()), (borrowed_annealing, set())]
)
def test_other_tabu_searches(tabu, marks):
    assert earned(2, SEARCH, tabu=tabu) == marks


@pytest.mark.parametrize(
    ("right", "wrong", "lost"),
    [
        (" or cost < best", "", {"aspires"}),
        ("> tenure", ">= tenure", {"remembers"}),
        ("> tenure", "> 0", {"remembers", "aspires"}),
        ("cost = run.cost(y)", "cost = run.problem.cost(y)", {"counts"}),
        ("cost = run.cost(y)", "cost = min(run.cost(y), run.cost(y))", {"counts"}),
        ("run.starts(1)[0]", "run.starts(2)[1]", {"counts"}),
    ],
)
def test_a_slip_in_the_tabu_search_is_charged_once(right, wrong, lost):
    names = model(2, "tabu", slips={right: wrong})
    names["swaps"] = quick_swaps
    assert earned(2, SEARCH, tabu=names["tabu"]) == SEARCH - lost


def quick_swaps(x):
    for i, j in itertools.combinations(range(len(x)), 2):
        y = list(x)
        y[i], y[j] = y[j], y[i]
        yield (min(x[i], x[j]), max(x[i], x[j])), y


@pytest.fixture(scope="module")
def experiment():
    """The model's search, and every run that the students below choose from."""
    names = model(2, "tabu")
    tabu, names["swaps"] = names["tabu"], quick_swaps

    def no_memory(run):
        yield from tabu(run, tenure=0)

    def with_memory(run):
        yield from tabu(run)

    def switched(run, tenure=7, memory=True):
        yield from tabu(run, tenure if memory else 0)

    contenders = {
        "tabu": {"algorithm": tabu},
        "wrapped tabu": {"algorithm": with_memory},
        "wrapped control": {"algorithm": no_memory},
        "partial control": {"algorithm": partial(tabu, tenure=0)},
        "switched off": {"algorithm": switched, "tenure": 7, "memory": False},
        "dpso": {"m": 30},
        "dpso cut short": {"m": 30, "iterations": 2},
        "dpso with a search": {"local_search": "paper"},
        "dpso with less": {"evaluations": 500},
        "annealing": {"algorithm": "sa"},
    }
    fair = {"local_search": "none", "evaluations": names["BUDGET"]}
    settings = [fair | options | {"label": label} for label, options in contenders.items()]
    return tabu, campaign.run(names["instance"], settings, runs=20, workers=1, progress=False)


def test_experiments(experiment):
    tabu, runs = experiment
    students = {
        ("tabu", "partial control", "dpso"): EXPERIMENT,
        ("wrapped tabu", "wrapped control", "dpso", "annealing"): EXPERIMENT,
        ("tabu", "switched off", "dpso"): EXPERIMENT,
        ("tabu", "wrapped tabu", "dpso"): {"fair"},
        ("switched off", "dpso"): {"fair"},
        ("partial control", "dpso"): {"fair"},
        ("tabu", "partial control", "annealing"): {"control"},
        ("tabu", "partial control", "dpso cut short"): {"control"},
        ("tabu", "partial control", "dpso with a search"): {"control"},
        ("tabu", "partial control", "dpso with less"): {"control"},
        ("annealing", "dpso"): set(),
        (): set(),
    }
    for chosen, marks in students.items():
        results = runs[runs["configuration"].isin(chosen)]
        assert earned(2, EXPERIMENT, results=results, tabu=tabu) == marks, chosen
    sound = runs[runs["configuration"].isin(["tabu", "dpso"])]
    assert earned(2, {"fair"}, results=sound)
    assert not earned(2, {"fair"}, results=sound[1:])
    for change in ({"fingerprint": "x"}, {"uncounted_evaluations": 1}, {"iterations": 0}):
        assert not earned(2, {"fair"}, results=sound.assign(**change)), change


def test_rank_tests():
    for test in (stats.ranksums, stats.kruskal):
        assert earned(2, {"rank-test"}, p_value=lambda a, b, test=test: test(a, b).pvalue)
    for test in (stats.wilcoxon, stats.ttest_ind, partial(stats.ranksums, alternative="less")):
        assert not earned(2, {"rank-test"}, p_value=lambda a, b, test=test: test(a, b).pvalue)
    assert not earned(2, {"rank-test"}, p_value=lambda a, b: 0.0001)


def test_shares_of_runs():
    def in_numpy(runs, target, evaluations):
        tables = (np.array([(r.best, r.evaluations) for r in run.history]) for run in runs)
        return np.mean([(table <= (target, evaluations)).all(axis=1).any() for table in tables])

    def at_the_end(runs, target, evaluations):
        return np.mean([run.cost <= target for run in runs])

    assert earned(2, {"run-lengths"}, share_reached=in_numpy)
    assert not earned(2, {"run-lengths"}, share_reached=at_the_end)
    assert not earned(2, {"run-lengths"}, share_reached=lambda *_: 1)


# Assignment 3

METHOD = {"keeps-the-rules", "learns", "shares", "has-a-control"}


def test_makespans():
    def recursive(times, sequence):
        def end(h, k, known={}):  # noqa: B006
            if h < 0 or k < 0:
                return 0
            if (h, k) not in known:
                known[h, k] = np.array(times)[sequence[h] - 1, k] + max(
                    end(h - 1, k), end(h, k - 1)
                )
            return known[h, k]

        return end(len(sequence) - 1, len(times[0]) - 1)

    asked, parts = model(3), {"hand-makespan", "code-makespan"}
    small, order = asked["small"], asked["order"]
    assert earned(3, parts, by_hand=recursive(small, order), makespan=recursive) == parts
    assert not earned(3, parts, by_hand=np.sum(small), makespan=lambda times, _: np.sum(times))


def moved(x, rng):
    y = list(x)
    y.insert(rng.randrange(len(y)), y.pop(rng.randrange(len(y))))
    return y


def climbers(run, share=True, pull=0.05):
    """Each is sometimes pulled to the best of all. They draw from the global generator."""
    x = run.starts(5)
    cost = run.costs(x)
    while True:
        yield x
        for i in range(5):
            y = moved(x[i], random)
            if share and random.random() < pull:
                y = dk.Sequence(x[i]) + 0.3 * (run.best - dk.Sequence(x[i]))
            if (new := run.cost(y)) <= cost[i]:
                x[i], cost[i] = y, new


def key_swarm(run, share=True):
    x = np.random.random((30, run.problem.n))
    v, p, p_cost = np.zeros_like(x), x.copy(), np.full(30, np.inf)
    while True:
        orders = x.argsort() + 1
        cost = np.array([run.cost(order) for order in orders])
        yield orders
        p[cost < p_cost], p_cost = x[cost < p_cost], np.minimum(cost, p_cost)
        guide = p[p_cost.argmin()] if share else np.random.random(x.shape)
        r1, r2 = np.random.random((2, *x.shape))
        v = 0.7 * v + 1.5 * r1 * (p - x) + 1.5 * r2 * (guide - x)
        x = x + v


class Particle:
    def __init__(self, run, x):
        self.run, self.x, self.v = run, x, run.random_velocity()
        self.best = run.cost(x), x

    def fly(self, guide):
        new = self.x + 0.5 * self.v
        for attractor in (self.best[1], guide):
            new = new + 1.5 * self.run.rng.random() * (attractor - new)
        self.x, self.v = new, (new - self.x) or self.run.random_velocity()
        self.best = min(self.best, (self.run.cost(new), new))


def ring_of_objects(run, share=True):
    """Its control draws more or fewer random numbers as its members come to rest."""
    ring = [Particle(run, x) for x in run.starts(12)]
    while True:
        yield (particle.x for particle in ring)
        for i, particle in enumerate(ring):
            particle.fly(min(particle.best, ring[i - 1].best)[1] if share else particle.best[1])


def islands(run, share=True):
    """Its only sharing is that, now and then, the worst climber becomes a copy of the best."""
    x = run.starts(5)
    cost = run.costs(x)
    for iteration in itertools.count(1):
        yield x
        for i in range(5):
            y = moved(x[i], run.rng)
            if (new := run.cost(y)) <= cost[i]:
                x[i], cost[i] = y, new
        if share and iteration % 50 == 0:
            x[np.argmax(cost)] = x[np.argmin(cost)]
            cost[np.argmax(cost)] = min(cost)


def borrowed_ga(run, share=True):
    yield from dk.algorithms.ga(run, crossover=0.9 * share)


def one_climber(run, share=True, padding=lambda x, starts: [x] * 4):
    x, *others = run.starts(5)
    best, *_ = run.costs([x, *others])
    while True:
        yield [x, *padding(x, others)]
        y = moved(x, run.rng)
        if (cost := run.cost(y)) <= best or not share:
            x, best = y, cost


def sampler(run, share=True):
    x = run.starts(10)
    while True:
        run.costs(x)
        yield x
        x = run.starts(10 if share else 11)


def never_shares(run, share=True):
    """Its control only gets other random numbers."""
    for population in climbers(run, share=False):
        yield population
        if not share:
            random.random()


ENTRIES = {
    "key swarm": (key_swarm, METHOD),
    "ring of objects": (ring_of_objects, METHOD),
    "islands": (islands, METHOD),
    "borrowed": (borrowed_ga, set()),
    "five copies": (one_climber, set()),
    "four idlers": (partial(one_climber, padding=lambda x, starts: starts), set()),
    "four decoys": (
        partial(one_climber, padding=lambda x, starts: [random.sample(x, len(x)) for _ in starts]),
        set(),
    ),
    "sampler": (sampler, set()),
    "never shares": (never_shares, METHOD - {"shares", "has-a-control"}),
}


@pytest.mark.parametrize("name", ENTRIES)
def test_other_entries(name):
    entry, marks = ENTRIES[name]
    assert earned(3, METHOD, entry=entry) == marks


def test_a_method_that_loses_to_its_control_gets_every_mark():
    def herd(run, share=True):
        yield from climbers(run, share, pull=0.98)

    names = model(3, "makespan")
    shops = [dk.Problem(20, partial(names["makespan"], times)) for times in names["shops"]]
    options = {"algorithm": herd, "local_search": "none", "evaluations": 2000, "seed": 1}
    costs = [[dk.solve(shop, share=s, **options).cost for shop in shops[:2]] for s in (True, False)]
    assert sum(costs[0]) > sum(costs[1])
    assert earned(3, METHOD, entry=herd) == METHOD


@pytest.mark.parametrize(
    ("right", "wrong", "lost"),
    [
        ("if share:", "if True:", "has-a-control"),
        ("if share:", "if share or run.rng.random() < 0.5:", "has-a-control"),
        ("for _ in range(10)", "for _ in range(10 if share else 5)", "has-a-control"),
        ("while True:", "while share or run.progress < 0.5:", "has-a-control"),
        ("run.costs(ants)", "run.costs(ants), run.problem.cost(ant())", "keeps-the-rules"),
        ("run.best", "max(ants, key=run.recall)", "learns"),
    ],
)
def test_a_slip_in_the_colony_loses_its_part(right, wrong, lost):
    names = model(3)
    source = cells(3)["entry"].source
    assert source.count(right) == 1
    exec(source.replace(right, wrong), names)
    assert not earned(3, {lost}, entry=names["entry"])
