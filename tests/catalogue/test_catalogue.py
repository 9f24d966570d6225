import numpy as np
import pytest

import dpsokit as dk
from dpsokit.catalogue.builtin import BUILT_IN
from dpsokit.catalogue.names import SUITES
from dpsokit.catalogue.references import facts


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_instances_never_change(name, no_benchmarks):
    instance = dk.load(name)
    known = dk.reference(instance)  # found by fingerprint
    assert known.cost == instance.cost(map(int, facts(name, None)["sequence"].split()))
    if instance.n <= 15:
        assert known == (instance.cost(dk.solve_exactly(instance)), True)


def test_the_generator_follows_the_recipe():
    instance = dk.generate(400, tau=0.6, R=0.25, eta=0.75, seed=1)
    assert instance == dk.generate(400, tau=0.6, R=0.25, eta=0.75, seed=1) != dk.generate(400)
    assert 50 <= instance.processing_times.min() < instance.processing_times.max() <= 150
    assert set(instance.weights) == set(range(11))
    assert (instance.setups.min(), instance.setups.max()) == (0, 150)
    middle = 0.4 * 400 * (100 + 0.3 * 75)
    assert 0.75 * middle <= instance.due_dates.min() < instance.due_dates.max() <= 1.375 * middle
    assert (instance.due_dates <= middle).mean() == pytest.approx(0.6, abs=0.07)
    assert len(np.unique(dk.generate(50, families=4).setups, axis=0)) == 4


def test_the_benchmark_loads_with_its_optima(benchmarks):
    optima = [dk.reference(dk.load(name)) for name in SUITES["cicirello"]]
    assert all(known.proven for known in optima)
    assert sum(known.cost == 0 for known in optima) == 22
    instance = dk.load(benchmarks / "wtsds" / "wt_sds_41.instance")
    assert (instance.processing_times[0], instance.initial_setups[0], instance.setups[0, 1]) == (
        63,
        46,
        20,
    )
    assert dk.reference(instance).cost == 69102


@pytest.mark.parametrize("name", ["wt40_1", "wt50_125", "wt100_3"])
def test_or_library_values_are_reached(name, benchmarks):
    instance = dk.load(name)
    result = dk.solve(instance, local_search="blocks", evaluations=10**7, seed=1)
    assert result.cost == dk.reference(instance).cost


def test_a_name_alone_does_not_bring_a_reference(benchmarks):
    for name in ("wt_sds_1", "wt40_1"):
        assert dk.reference(dk.Instance([1], [0], name=name)) is None


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(dk.InputError, match="Did you mean 'wt_sds_41'"):
        dk.load("wt_sd_41")
    with pytest.raises(dk.InputError, match="whole suite"):
        dk.load("cicirello")


def test_a_reference_is_found_by_the_numbers_alone(benchmarks):
    known = dk.load("wt40_1")
    assert (
        dk.reference(dk.Instance(known.processing_times, known.due_dates, known.weights)).cost
        == 913
    )
    assert not dk.reference(dk.Instance(known.processing_times, known.due_dates, name="wt40_1"))
