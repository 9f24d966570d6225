"""Ordinary tables that were once refused, and doubtful ones that were once read."""

import re
import shutil
import warnings
from types import SimpleNamespace

import pandas as pd
import pytest
from support import ROOT, cli

import dpsokit as dk
from dpsokit import panels
from dpsokit.catalogue.names import expand

CASES = ROOT / "tests" / "files" / "cases"
NUMBERED = "job,p,d\n1,4,5\n2,3,4\n3,5,9\n"
FAMILIES = "job,p,d,family\nA,4,5,1\nB,3,4,2\n"

pytestmark = pytest.mark.filterwarnings("ignore::dpsokit.files.tables.TableWarning")


@pytest.fixture
def load(tmp_path):
    """Each table is the name of a case, or its own text."""

    def load(*tables, **options):
        paths = [tmp_path / f"{k}.csv" if "\n" in t else CASES / t for k, t in enumerate(tables)]
        for path, table in zip(paths, tables, strict=True):
            if "\n" in table:
                path.write_text(table, encoding="utf-8")
        return dk.load(*paths, **options)

    return load


@pytest.mark.parametrize(
    ("table", "columns", "cost"),
    [
        ("three-rows-pdw.txt", "p,d,w", 14),
        ("count-line.txt", "p,w,d", 14),
        ("count-line.txt", "p=1,w=2,d=3", 14),
        ("count-line-rows.txt", "p,d", 5),
        ("# made up\n4\n\n5,2,9\n3,1,4\n8,3,14\n2,4,5\n", "p,w,d", 14),
        ("4;;;\n5;3;8;2\n2;1;3;4\n9;4;14;5\n", "p,w,d", 14),
        ("from-sku.csv", "family=sku", 100),
    ],
)
def test_named_columns_give_the_right_optimum(load, table, columns, cost):
    instance = load(table, columns=columns)
    assert instance.cost(dk.solve_exactly(instance)) == cost


@pytest.mark.parametrize(
    ("name", "cost", "other"),
    [("numbered-both.csv", 20, "jobs or families"), ("unused-family-0.csv", 10, "'0'.*'start'")],
)
def test_what_release_0_1_read_is_read_with_a_warning_of_the_other_reading(load, name, cost, other):
    with pytest.warns(UserWarning, match=other):
        instance = load(name)
    assert instance.cost(dk.solve_exactly(instance)) == cost


def test_jobs_without_names_have_the_setups_of_their_numbered_families(load):
    with pytest.warns(UserWarning, match="read as a family"):
        instance = load("p,d,family\n1,1,3\n1,1,1\n", ",1,2,3\n1,0,1,2\n2,3,0,4\n3,5,6,0\n")
    assert instance.setups.tolist() == [[0, 5], [2, 0]]
    instance = load("p,d,family\n1,1,3\n1,1,1\n1,1,1\n", ",1,2,3\n1,0,1,2\n2,3,0,4\n3,5,6,0\n")
    assert instance.setups[0].tolist() == [0, 5, 5]


def test_a_matrix_is_not_taken_for_a_list_and_may_be_empty(load):
    jobs = "job,p,d\nfrom,1,1\ntime,1,1\n"
    assert load(jobs, "Setup,from,time\nfrom,,3\ntime,4,\n").setups.tolist() == [[0, 3], [4, 0]]
    assert load("job,p,d\nA,1,1\n", "Plan 7\n A\nA \n").n == 1


@pytest.mark.parametrize(
    "header", ["From product,To product", "sku_from,sku_to", "prevItem,nextItem"]
)
def test_a_list_is_known_by_the_words_from_and_to(load, header):
    assert load(FAMILIES, f"{header},setup\n1,2,5\n2,1,7\n").setups.tolist() == [[0, 5], [7, 0]]


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("job,p,d\n1|2|3|4|5,4,5\n6|7|8|9|0,3,4\n", ["1|2|3|4|5", "6|7|8|9|0"]),
        ("job\tp\td\n1;2;3;4\t4\t5\n", ["1;2;3;4"]),
        ("job,p,d\nRush,2,4\nSlow,7,9\nAverage,4,7\n", ["Rush", "Slow", "Average"]),
        ("job,p,d\nA,2,4\nB,7,9\nTotal,4,7\n", ["A", "B", "Total"]),
        (
            "job,p,d\nService,4,8\nTotal rebuild,4,8\nWash,3,5\n",
            ["Service", "Total rebuild", "Wash"],
        ),
        ("job,p,d\nA,1,2\nB,2,3\nMonday total,3,5\nC,4,4\nTuesday total,4,\n", ["A", "B", "C"]),
        ("job\tp\td\nA\t2\t17\nB\t1\t26\nC\t9\t54\nAverage\t4\t32,333\n", ["A", "B", "C"]),
        ("job,p,d\nA,2,3\njob,p,d\nB,1,4\n", ["A", "B"]),
    ],
)
def test_the_right_jobs(load, table, names):
    assert list(load(table).job_names) == names


@pytest.mark.parametrize(
    ("tables", "options", "cause"),
    [
        (["two-tables.csv"], {}, "row 7: a second table"),
        (["two-tables-unnamed.csv"], {}, "row 5: a second table"),
        (["two-tables-unnamed.csv"], {"columns": "p,w,d"}, "row 5: a second table"),
        (["job,p,d\nA,2,3\n\njob,p,d\nB,1,4\n"], {}, "row 4: a second table"),
        (["p,d\n2,3\np,d\n1,4\n"], {}, "row 3: a second table"),
        (["p,d\n2,3\nD,P\n1,4\n"], {}, "row 3: a second table"),
        (["arrival-at.csv"], {}, "'AT' seems to hold release times"),
        (["p,d,RT\n1,2,3\n"], {}, "release times"),
        (["p,d,a_j\n1,2,3\n"], {}, "release times"),
        (["5\n5 2 9\n3 1 4\n"], {"columns": "p,w,d"}, "the count 5, but has 2 jobs"),
        (["job,p,d\ns,,\nt,1,2\n"], {}, "row 2: the processing time is missing"),
        (["bare-matrix.csv"], {}, "the matrix has no labels"),
        ([NUMBERED, ",2,3\n1,,3\n2,1,\n"], {}, "the matrix has no labels"),
        ([FAMILIES, "von,nach,Zeit\n1,1,0\n1,2,5\n2,1,7\n"], {}, "no list of from, to and time"),
        ([FAMILIES, ",1,2\n0,3,4\n1,0,5\n2,7,0\n"], {}, "'0' has times.*'start'"),
        ([NUMBERED, "i,j,s\n1,2,1\n" + "2,1,1\n" * 600 + "1,2,2\n"], {}, "row 603.*given twice"),
    ],
)
def test_a_refusal_names_its_cause_and_the_way_out(load, tables, options, cause):
    with pytest.raises(dk.InputError, match=f"(?s){cause}.*--columns.*--ignore"):
        load(*tables, **options)


def test_a_matrix_without_labels_is_not_passed_over_in_a_workbook(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "plan.xlsx") as book:
        pd.DataFrame({"job": ["a", "b"], "p": 1, "d": 1}).to_excel(book, index=False)
        pd.DataFrame([[0, 5], [7, 0]]).to_excel(book, sheet_name="B", header=False, index=False)
    with pytest.raises(dk.InputError, match="the matrix has no labels"):
        dk.load(path)
    assert dk.load(path, ignore="B").job_names == ("a",)


def test_a_table_without_a_header_is_shown_and_no_order_is_advised(load):
    with pytest.raises(dk.InputError, match="5 3 8 2 6; 20 9 14 5 11; 1 4 2 3 5") as refusal:
        load("three-rows-pdw.txt")
    assert not re.search(r"\b[pwd], ?[pwd]\b", str(refusal.value))


def test_millions_of_columns_are_refused(load):
    with pytest.raises(dk.InputError, match=r"2,000,002 columns\. The limit is 16,384"):
        load("p,d" + ",x" * 2_000_000 + "\n1,2\n")


@pytest.mark.parametrize(
    ("table", "options", "caution"),
    [
        (NUMBERED, {"ignore": ["relaese"]}, "no column, job, label or sheet 'relaese'"),
        ("job,p,d,who\nA,1,2,Ann\n", {"ignore": "who,Ann"}, "sheet 'ann' to ignore"),
        ("job,p,d,priority\nA,1,2,3\n", {}, "a higher number is more important"),
        ("Weight 1 goes first\njob,p,d,w\nA,1,2,3\n", {}, "a higher number is more important"),
        ("job,p,d,weight (9 = last)\nA,1,2,3\n", {}, "a higher number is more important"),
        ("job p d qty\nA 1 2 3\nB 1 3\n", {}, "an empty cell shifts"),
        ("job,p,d\nA,2,3\njob,p,d\nB,1,4\n", {}, "row 3 repeats the header"),
        ("job,p,d\nA,2,3\nTotal,9,9\nB,1,4\n", {}, "row 3 was read as a job"),
    ],
)
def test_a_doubt_is_noted_and_warned_of(load, table, options, caution):
    with pytest.warns(UserWarning, match=caution):
        assert caution in " ".join(load(table, **options).notes)


@pytest.mark.parametrize("ignore", ["a, b", ["A, b", "a", " b"], ["2", "a, b"]])
def test_what_was_there_to_ignore_gives_no_warning(load, ignore):
    with warnings.catch_warnings(action="error"):
        load('job,p,d,"a, b"\n1,4,5,x\n2,3,4,y\n', ignore=ignore)


def test_a_folder_of_text_files_is_a_suite(tmp_path):
    folder = shutil.copytree(CASES / "txt-folder", tmp_path / "suite")
    (folder / "README.txt").write_text("Made in 2026, with seed 1.\nEach line has p w d.\n")
    flags = "--columns", "p,w,d", "--runs", 1, "--evaluations", 500, "--out", tmp_path / "r.csv"
    assert cli("bench", folder, *flags).returncode == 0
    assert pd.read_csv(tmp_path / "r.csv")[["instance", "cost"]].to_numpy().tolist() == [["a", 14]]
    (folder / "b.csv").write_text(NUMBERED)
    (folder / "c.dat").write_text("job p d\nA 1 2\n")
    assert expand([folder]) == [str(folder / name) for name in ("a.txt", "b.csv", "c.dat")]


@pytest.mark.parametrize(
    ("steps", "used"),
    [
        ("ab.csv ab-1.csv cd-1.csv cd.csv", "cd-1.csv"),
        ("ab.csv ab-1.csv ab-2.csv ab-copy.csv", "ab-2.csv"),
        ("ab.csv cd-1.csv cd.csv", "cd-1.csv"),
        ("ab-1.csv ab.csv", "ab-1.csv"),
        ("ab.csv ab-1.csv ab.csv", "ab-1.csv"),
        ("ab.csv ab-1.csv ab-copy.csv", "No setups"),
        ("ab-1.csv ab.csv cd.csv", "No setups"),
    ],
)
def test_the_panel_keeps_setups_that_wait_for_their_jobs(steps, used):
    panel = panels.own_problem()
    for name in steps.split():
        a, b, kind = name[0], name[1], "setups" if name[-5].isdigit() else "jobs"
        text = f"job,p,d\n{a},1,1\n{b},1,1\n" if kind == "jobs" else f",{a},{b}\n{a},,1\n{b},2,\n"
        panel.controls[kind].value = ()
        panel.controls[kind].value = (SimpleNamespace(name=name, content=text.encode()),)
    assert used in panel.text.value and not panel.error.value
