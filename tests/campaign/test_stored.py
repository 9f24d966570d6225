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
    for _, row in results.sample(2, random_state=1).iterrows():
        again = campaign.repeat(row)
        assert " ".join(map(str, again.sequence)) == row["sequence"]
        assert again.evaluations == row["evaluations"]


def test_the_stored_results_meet_their_marks(no_benchmarks):
    dpso, blocks = campaign.report(campaign.stored("dpso", "blocks")).summary.to_dict("records")
    assert dpso["mean_run_deviation"] <= 13 and dpso["zero_references"] == 22
    assert blocks["mean_run_deviation"] <= 0.7 and blocks["identical"] >= 112
    assert campaign.report(campaign.stored("dpso"), "2007").summary["improved"][0] >= 90
