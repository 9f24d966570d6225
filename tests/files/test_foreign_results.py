"""Other programs' results, and files of reference costs."""

import io

import pandas as pd
import pytest
from support import ROOT, cli

import dpsokit as dk
from dpsokit import campaign

CASES = ROOT / "tests" / "files" / "cases"
TWO = CASES / "reference-two-sheets-results.csv"

pytestmark = pytest.mark.filterwarnings("ignore:.*on one instance")


@pytest.fixture
def file(tmp_path):
    def write(text, name="theirs.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def deviations(results, reference):
    return campaign.report(results, reference).summary["mean_run_deviation"].round(2).tolist()


def test_the_command_line_names_the_columns():
    command = "report", CASES / "results-run-column.csv", "--reference", "best", "--format", "csv"
    assert "--columns" in cli(*command).stderr
    run = cli(*command, "--columns", "algorithm=method,seed=run,cost=best_twt")
    summary = pd.read_csv(io.StringIO(run.stdout), index_col="configuration")
    assert summary["mean_run_deviation"].round(2).to_dict() == {"ants": 10.91, "tabu": 0.91}
    assert "on one instance" in run.stderr


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (
            "Datei;Verfahren;Nr;Wert\na;ga;1;2,5\n",
            "instance=Datei,algorithm=Verfahren,seed=3,cost=4",
        ),
        ("a 7 ga 1 2.5\n", "instance,-,algorithm,seed,cost"),
        ("instance,method,seed,cost,twt\na,ga,1,9,2.5\n", {"cost": "TWT"}),
        ("instance,configuration,who,seed,cost\na,x,ga,1,2.5\n", {"algorithm": "who"}),
    ],
)
def test_named_columns_win(file, text, columns):
    row = campaign.read(file(text), columns=columns).iloc[0]
    assert row[["instance", "configuration", "seed", "cost"]].tolist() == ["a", "ga", 1, 2.5]


def test_with_one_run_on_each_instance_there_need_be_no_seed(file):
    results = campaign.read(
        file("problem,twt\na,110\nb,130\n"), columns="instance=problem,cost=twt"
    )
    assert deviations(results, {"a": 100, "b": 100}) == [20]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("cost=tardiness", "no column tardiness"),
        ("instance=problem", "no column cost"),
        ("due=twt", "no field 'due'.*instance, seed, cost, algorithm"),
        ("cost=twt", "differ in problem.*--columns"),
    ],
)
def test_columns_that_do_not_fit_are_refused(file, columns, cause):
    with pytest.raises(dk.InputError, match=cause):
        campaign.read(file("problem,seed,twt\na,1,110\nb,1,130\n"), columns=columns)


def test_our_files_need_no_naming_beside_theirs_and_keep_long_extra_cells(file, tmp_path):
    ours = tmp_path / "ours.csv"
    campaign.run("paint", {"evaluations": 200}, runs=2, out=ours, workers=1, progress=False)
    trace = ";".join(["007", *map(str, range(6000))])
    pd.read_csv(ours).assign(trace=trace).iloc[:, ::-1].to_csv(ours, index=False)
    results = campaign.read(ours, file("instance,seed,twt\npaint,1,400\n"), columns="cost=twt")
    assert len(results) == 3 and results["trace"].tolist()[:2] == [trace] * 2


@pytest.mark.parametrize("name", ["wt_sds_1.instance", "C:\\data\\WT_SDS_1.txt", "data/wt_sds_1"])
def test_an_instance_that_is_named_by_its_file_has_its_reference(file, name):
    text = (CASES / "results-file-names.csv").read_text().replace("wt_sds_1.instance", name)
    assert deviations(file(text), "optimum") == deviations(file(text), {"wt_sds_1": 453}) == [100]


def test_a_reference_for_another_folders_file_is_not_used(file):
    results = file("instance,seed,cost\nhard/a.txt,1,5\nb,1,6\n")
    report = campaign.report(results, {"easy/a.txt": 1, "b.txt": 4})
    assert report.summary.loc[0, ["no_reference", "mean_run_deviation"]].tolist() == [1, 50]


def test_two_spellings_of_a_name_are_noted(file):
    assert "'alpha', 'Alpha'" in campaign.report(CASES / "results-case.csv", "best").to_text()
    results = file("instance,algorithm,seed,cost\na,tabu,1,5\na.txt,Tabu,1,6\n")
    notes = " ".join(campaign.report(results, "best").notes)
    assert "'a', 'a.txt'" in notes and "'tabu', 'Tabu'" in notes


def test_references_are_read_from_every_sheet(tmp_path):
    assert deviations(TWO, CASES / "reference-two-sheets.xlsx") == [50]
    with pd.ExcelWriter(path := tmp_path / "known.xlsx") as book:
        pd.DataFrame({"Datei": ["beta"], "Wert": [1]}).to_excel(book, sheet_name="A")
        pd.DataFrame({"instance": ["alpha"], "best": [80]}).to_excel(book, sheet_name="B")
    with pytest.warns(UserWarning, match="'A' has no references"):
        assert deviations(TWO, path) == [25]


@pytest.mark.parametrize("blank", ["", "-", "n/a", "?"])
def test_a_blank_reference_leaves_the_others(file, blank):
    text = (CASES / "reference-blank.csv").read_text().replace("beta,", f"beta,{blank}")
    summary = campaign.report(TWO, file(text)).summary
    assert summary.loc[0, ["no_reference", "mean_run_deviation"]].tolist() == [1, 0]
    with pytest.raises(dk.InputError, match="row 3: the reference is '1O0'"):
        campaign.report(TWO, file("instance,optimum\nalpha,100\nbeta,1O0\n"))
