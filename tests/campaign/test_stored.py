import pytest

import dpsokit as dk
from dpsokit import campaign

RUNS = {
    "dpso": 1200,
    "printed": 1200,
    "rps": 3600,
    "ils": 1200,
    "blocks": 1200,
    "blocks-ils": 360,
    "paper-2s": 120,
    "swarm-alone": 1200,
    "ring": 1200,
    "aco": 1200,
    "keys": 1200,
    "sa": 1200,
    "sa-cold": 360,
    "ga": 1200,
    "short": 5400,
    "chains": 90,
    "tsplib": 800,
    "tuned": 4680,
    "tuned-short": 4680,
}


def test_every_stored_cost_is_that_of_its_sequence(benchmarks):
    results = campaign.stored()
    assert len(results.drop_duplicates(["instance", "configuration", "seed"])) == sum(RUNS.values())
    for name, rows in results.groupby("instance"):
        instance = dk.load(name)
        assert set(rows["fingerprint"]) == {instance.fingerprint}
        assert [instance.cost(map(int, s.split())) for s in rows["sequence"]] == rows[
            "cost"
        ].tolist()
        assert rows["cost"].min() >= dk.reference(instance).cost


@pytest.mark.parametrize("name", RUNS)
def test_stored_runs_repeat_from_their_seeds(name, benchmarks):
    results = campaign.stored(name)
    assert len(results) == RUNS[name]
    rows = results.groupby("configuration").sample(1, random_state=1)
    for _, row in rows.head(1 if name == "chains" else None).iterrows():  # these take 10 s each
        again = campaign.repeat(row)
        assert " ".join(map(str, again.sequence)) == row["sequence"]
        assert again.evaluations == row["evaluations"]


def test_the_stored_results_meet_their_marks(no_benchmarks):
    dpso, blocks = campaign.report(campaign.stored("dpso", "blocks")).summary.to_dict("records")
    assert dpso["mean_run_deviation"] <= 13 and dpso["zero_references"] == 22
    assert blocks["mean_run_deviation"] <= 0.7 and blocks["identical"] >= 112
    assert campaign.report(campaign.stored("dpso"), "2007").summary["improved"][0] >= 90


def test_the_colony_beats_its_control_and_the_local_search_when_evaluations_are_few(no_benchmarks):
    summary = campaign.report(campaign.stored("short")).summary.set_index("configuration")
    colony, no_trails, ils = (
        summary.loc[f"{name} evaluations=30000", "mean_run_deviation"]
        for name in ("aco local_search=none", "aco local_search=none trails=none", "ils")
    )
    assert colony <= min(25, 0.8 * no_trails) and colony < ils


def test_tuned_annealing_and_the_tuned_colony_meet_their_mark(no_benchmarks):
    runs = campaign.stored("tuned").query("configuration in ('tuned sa', 'tuned aco')")
    assert campaign.report(runs).summary["mean_run_deviation"].max() <= 14.5


def test_independent_chains_reach_the_last_three_optima(no_benchmarks):
    table = campaign.report(campaign.stored("chains").query("chains == 40")).instances
    assert table["best_deviation"].tolist() == [0, 0, 0] and table["mean_deviation"].max() <= 8
