import numpy as np
import pandas as pd
import pytest
from campaign.test_report import results
from scipy import stats

from dpsokit import campaign, plots


def test_it_is_sorted_and_drops_the_options_that_all_share():
    runs = results(**{"b m=5 w=1": [[30, 31]], "a m=5": [[10, 11]], "c x=(1, 2) m=5": [[10, 11]]})
    report = campaign.report(runs, {"i0": 10})
    assert report.ranking["entry"].tolist() == ["a", "c x=(1, 2)", "b w=1"]
    assert report.ranking["rank"].tolist() == [1, 1, 3]
    assert report.ranking["gap"].tolist() == pytest.approx([5, 5, 205])
    ticks = plots.deviations(report).axes[0].get_yticklabels()
    assert [tick.get_text() for tick in ticks] == report.ranking["entry"].tolist()
    assert "All have m=5" in " ".join(report.to_text().split())


def test_on_one_instance_the_test_is_the_rank_sum_test():
    x, y = [1, 2, 2, 4, 7, 3], [3, 5, 6, 8, 9]
    p = campaign.report(results(a=[x], b=[y]), "best").ranking["p_holm"][0]
    assert p == pytest.approx(stats.mannwhitneyu(x, y, method="asymptotic").pvalue)


def test_in_a_class_of_equals_only_the_real_difference_is_clear():
    rng, false_alarms = np.random.default_rng(1), 0
    for _ in range(5):
        costs = {f"s{k}": rng.normal(100 + 9 * (k < 6), 3, (12, 3)).tolist() for k in range(12)}
        clear = campaign.report(results(**costs), "best").ranking["ahead_of_next"]
        assert clear[5]
        false_alarms += clear.sum() - 1
    assert false_alarms == 0


def test_runs_on_easier_instances_earn_no_rank():
    ranking = campaign.report(results(all=[110, 900], easy=[105]), {"i0": 100, "i1": 100}).ranking
    assert ranking["entry"].tolist() == ["all", "easy"] and pd.isna(ranking["rank"][1])
    assert "only 1 of the 2 instances" in ranking["note"][1]


def test_with_no_gap_to_measure_the_costs_decide():
    ranking = campaign.report(results(a=[5, 7], b=[0, 1]), {"i0": 0, "i1": 0}).ranking
    assert ranking["entry"].tolist() == ["b", "a"] and ranking["rank"].tolist() == [1, 2]


def test_a_sweep_names_its_default_too():
    labels = [f"aco local_search=none{beta}" for beta in (" beta=1", "", " beta=5")] + ["sa"]
    ranking = campaign.report(results(**{name: [5] for name in labels}), "best").ranking
    assert ranking["entry"].tolist() == ["aco beta=1", "aco beta=2", "aco beta=5", "sa"]
