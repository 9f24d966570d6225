"""Tables shaped like real ones, which a reader could get wrong in silence. Costs are optima."""

import io
import shutil
import string
import warnings
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from support import cli

import dpsokit as dk

CASES = Path(__file__).parent / "cases"
ABC = "job,duration (h),due (h)\nA,2,3\nB,1,4\nC,3,5\n"
FROM_TO = [[0, 1, 2], [7, 0, 3], [8, 9, 0]]

pytestmark = pytest.mark.filterwarnings("ignore::dpsokit.files.tables.TableWarning")


def optimum(instance):
    return instance.cost(dk.solve_exactly(instance))


@pytest.fixture
def load(tmp_path):
    """Each table is the name of a case, or its own text."""

    def path(table, name):
        if table is None or "\n" not in table:
            return table and CASES / table
        (tmp_path / name).write_text(table, encoding="utf-8")
        return tmp_path / name

    return lambda jobs, setups=None, **options: dk.load(
        path(jobs, "jobs.csv"), path(setups, "times.csv"), **options
    )


@pytest.mark.parametrize(
    ("name", "options", "cost"),
    [
        ("dummy-zero.csv", {}, 6),
        ("setup-column.csv", {}, 17),
        ("unused-family.csv", {}, 9),
        ("sideways.csv", {}, 15),
        ("subscript-i.csv", {}, 15),
        ("no-header.txt", {"columns": "p,w,d"}, 15),
        ("no-header.txt", {"columns": {"due date": 3, "p": 1, "weight": 2}}, 15),
        ("three-rows.txt", {"columns": ["p", "w", "d"]}, 15),
        ("unnamed.csv", {}, 5),
        ("release.csv", {"ignore": ["release"]}, 1),
        ("long-decimals.csv", {}, pytest.approx(5 / 6, abs=2e-9)),
    ],
)
def test_the_right_optimum(load, name, options, cost):
    assert optimum(load(name, **options)) == cost


def test_numbered_families_are_read_once_the_corner_says_which(load):
    matrix = (CASES / "numbered-families-setups.csv").read_text()
    assert optimum(load("numbered-families.csv", f"family{matrix}")) == 4
    assert optimum(load("numbered-families.csv", f"job{matrix}")) == 52
    assert optimum(load("numbered-families.csv", ignore="family")) == 52


@pytest.mark.parametrize(
    ("above", "corner", "turned"),
    [
        ("", "to \\ from", True),
        ("", "Next / Previous (h)", True),
        ("", "To", True),
        ("", "from → to ↓", True),
        ("Setup from the column to the row\n", "", True),
        ("Rows are the next job\n", "", True),
        (",From\n", "", True),
        ("", "from \\ to", False),
        ("", "From ↓ To →", False),
        ("", "Time to change", False),
        (",To\n", "From", False),
        ("Setup from row to column\n", "", False),
        ("Row = job before, column = job after\n", "", False),
        ("Changeovers from Monday to Friday\n", "", False),
    ],
)
def test_a_matrix_runs_the_way_that_it_says(load, above, corner, turned):
    above = above if above.startswith(",") or not above else f'"{above.strip()}"\n'
    setups = load(ABC, f"{above}{corner},A,B,C\nA,,1,2\nB,7,,3\nC,8,9,\n").setups
    assert (setups.T if turned else setups).tolist() == FROM_TO


@pytest.mark.parametrize(
    ("jobs", "setups"),
    [
        (ABC, "matrix-start-column.csv"),
        (ABC, "to \\ from,start,A,B,C\nA,5,,7,8\nB,6,1,,9\nC,4,2,3,\n"),
        (ABC, ",0,A,B,C\n0,,5,6,4\nA,9,,1,2\nB,9,7,,3\nC,9,8,9,\n"),
        (ABC, ",A,B,C,Total\nInitial setup,5,6,4,15\nA,,1,2,3\nB,7,,3,10\nC,8,9,,17\n"),
        ("job,p,d,initial setup\nA,2,3,5\nB,1,4,6\nC,3,5,4\n", ",A,B,C\nA,,1,2\nB,7,,3\nC,8,9,\n"),
        (
            "p,d\n2,3\n1,4\n3,5\n",
            "i,j,s\n0,1,5\n0,2,6\n0,3,4\n1,2,1\n1,3,2\n2,1,7\n2,3,3\n3,1,8\n3,2,9\n",
        ),
    ],
)
def test_the_first_setups_are_found_wherever_they_are(load, jobs, setups):
    instance = load(jobs, setups)
    assert (instance.initial_setups.tolist(), instance.setups.tolist()) == ([5, 6, 4], FROM_TO)


@pytest.mark.parametrize(
    ("jobs", "names"),
    [
        ("total-rounded.csv", "A B C"),
        ("total-hours.csv", "A B C"),
        ("job-code.csv", "J3 J1 J2"),
        ("job,p,d\nTotal,6,\nA,2,3\nB,1,4\nC,3,5\n", "A B C"),
        ("job,p,d\nA,2,3\nB,1,4\nSubtotal,3,7\nC,3,5\nGrand total,6,12\nAverage,2,4\n", "A B C"),
        ("job,p,d\nA,2,3\nB,1,4\nTotal-rebuild,9,5\n", "A B Total-rebuild"),
        ("job,p,d\n,min,min\nA,2,3\nB,1,4\n", "A B"),
        ('job,p,d,note\nA,2,3,"call Bob,\nthen Ann"\nB,1,4,5" bolt\n', "A B"),
        ("job,p,d,release,machine,height\nA,2,3,0,M1,7\nB,1,4,0,M1,8\n", "A B"),
        ("job,p,d,Priority (1 = low; 5 = high)\nA,2,3,1\nB,1,4,5\n", "A B"),
        ("job,Processing time (p),Due date (d)\nA,2,3\nB,1,4\n", "A B"),
    ],
)
def test_the_right_jobs(load, jobs, names):
    assert load(jobs).job_names == tuple(names.split())


@pytest.mark.parametrize(
    ("jobs", "setups", "cause"),
    [
        ("numbered-families.csv", None, "could be jobs or families"),
        ("abc.csv", "matrix-in-minutes.csv", "mix hours and minutes"),
        (ABC, "Setup times in minutes\n,A,B,C\nA,,1,2\nB,7,,3\nC,8,9,\n", "mix hours and minutes"),
        ("hours-and-days.csv", None, "mix days and hours"),
        ("job,p,d\n,h,days\nA,2,3\n", None, "mix days and hours"),
        ("thousands.csv", None, r"1\.250, which could be 1250.*--decimal"),
        ("ditto-marks.csv", None, "row 3: a quotation mark"),
        ('job,p,d\n"5 bolt,1,2\nB,1,2\nC,1,2\n', None, "row 2: a quotation mark"),
        ("priority-rank.csv", None, "is a rank"),
        ("job,p,d,priority (lower is more urgent)\nA,1,2,3\n", None, "is a rank"),
        ("job,p,d,Priority level\nA,1,2,3\n", None, "seems to hold the weight"),
        ("weight-in-kg.csv", None, "a mass"),
        ("job,p,d,weight_lbs\nA,1,2,3\n", None, "a mass"),
        ("release.csv", None, "release times"),
        ("job,p,d,r_j\nA,1,2,3\n", None, "release times"),
        ("job,p,d,predecessor\nA,1,2,\nB,1,2,A\n", None, "an order between jobs"),
        ("job,p,d,machine\nA,1,2,M1\nB,1,2,M2\n", None, "several machines"),
        ("job,p,d,setup,family\nA,1,2,3,x\n", None, "only come between families"),
        (
            "job,p,d\nA,2,3\nB,1,4\nTotal,9,5\n",
            None,
            "row 4: this could be a job, or a row of totals",
        ),
        ("job,p,d\nA,2,3\nB,1,4\nC,3,5\nRazem,6,12\n", None, "row 5.*totals"),
        ("A,2,3\njob,p,d\nB,1,4\n", None, "row 1.*above the header"),
        (ABC, ",A,B,C\nAnfang,5,6,4\nA,,1,2\nB,7,,3\nC,8,9,\n", "'Anfang' has times"),
        (ABC, ",A,B,C\n,5,6,4\nA,,1,2\nB,7,,3\nC,8,9,\n", "'' has times"),
        ("Nr,p,d\n2,1,1\n1,1,1\n", ",1,2\n1,,3\n2,4,\n", "rows of the jobs table, or its column"),
        ("no-header.txt", None, "has no header"),
        ("three-rows.txt", None, "rows begin 7 3 8 5; 2 4 1 3; 9 6 20 11"),
        ("matrix-beside.xlsx", None, "setups beside"),
        ("matrix-below.xlsx", None, "row 5: a second table"),
        ("unsaved-formula.xlsx", None, "row 2.*a formula whose value was never saved"),
    ],
)
def test_a_refusal_names_its_cause_and_the_way_out(load, jobs, setups, cause):
    with pytest.raises(dk.InputError, match=f"(?s){cause}.*--columns.*--ignore"):
        load(jobs, setups)


@pytest.mark.parametrize(
    ("jobs", "caution"),
    [
        ("dates-as-numbers.csv", "calendar dates"),
        ("job,p,d\nA,8,46097\nB,12,46098\n", "day numbers"),
        ("hidden-row.xlsx", "hidden or filtered rows.*: 3"),
        ("long-decimals.csv", "rounded to 9 decimals"),
    ],
)
def test_a_doubt_is_warned_of(load, jobs, caution):
    with pytest.warns(UserWarning, match=caution):
        load(jobs)


def test_the_users_word_wins(load):
    assert load("thousands.csv", decimal=",").due_dates.tolist() == [1250, 2400, 900]
    assert load("weight-in-kg.csv", columns={"w": "weight (KG)"}).weights.tolist() == [1200, 35]
    assert load("weight-in-kg.csv", ignore="Weight (kg)").weights.tolist() == [1, 1]
    assert load(ABC, ignore=["B"]).job_names == ("A", "C")
    german = "Plan\nAuftrag;Dauer;Termin;Ort\nA;2;3;x\nB;1;4;y\nC;3;5;z\n"
    listed = "von;nach;Zeit\nA;B;1\nA;C;2\nB;A;7\nB;C;3\nC;A;8\nC;B;9\n"
    expected = dk.Instance([2, 1, 3], [3, 4, 5], None, FROM_TO, job_names="ABC")
    setup_columns = "from=von,to=nach,time=Zeit"
    for jobs in ("p=Dauer,d=Termin", "name=1,p=2,d=Termin"):
        assert load(german, listed, columns=f"{jobs},{setup_columns}") == expected
    assert load(german, columns="name,p,d,-").due_dates.tolist() == [3, 4, 5]
    assert (
        optimum(dk.load(pd.read_csv(CASES / "no-header.txt", header=None), columns="p,w,d")) == 15
    )


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("p,d", "more cells"),
        ("p,p,d", "only once"),
        ("p,wieght,d", "Did you mean 'weight'"),
        ({"p": "Dauer", "d": 3}, "no column 'Dauer'"),
    ],
)
def test_columns_that_do_not_fit_are_refused(load, columns, cause):
    with pytest.raises(dk.InputError, match=cause):
        load("no-header.txt", columns=columns)


def test_the_command_line_has_the_same_way_out(tmp_path):
    shutil.copy(CASES / "no-header.txt", tmp_path)
    flags = "--evaluations", 500
    assert "Cost: 15" in cli("solve", CASES / "no-header.txt", "--columns", "p,w,d", *flags).stdout
    assert "Cost: 1\n" in cli("solve", CASES / "release.csv", "--ignore", "release", *flags).stdout
    run = cli(
        "bench", "no-header.txt", "--columns", "p,w,d", *flags, "--out", "r.csv", cwd=tmp_path
    )
    assert "All 10 runs" in run.stdout


def test_or_librarys_own_file_is_named(benchmarks):
    with pytest.raises(dk.InputError, match="wt40_1 to wt40_125"):
        dk.load(benchmarks / "wt" / "wt40.txt")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "names",
    [string.ascii_uppercase, ["from", "to", "time"], ["0", "1", "2"], ["a", "b", "Total"], "pdw"],
)
def test_saved_instances_with_treacherous_names_come_back(tmp_path, names, suffix):
    made = dk.generate(len(names))
    numbers = made.processing_times, made.due_dates, made.weights, made.setups, made.initial_setups
    for _ in range(2):  # the second time over its own files
        dk.save(instance := dk.Instance(*numbers, job_names=names), tmp_path / f"a{suffix}")
    assert dk.load(tmp_path / f"a{suffix}") == instance


SHEETS = {
    "jobs": [["job", "p (h)", "d"], ["A", 2.5, 3], ["Bä", 1, 4], [7, 3, 5]],
    "Setups": [
        [""] * 5,
        ["", "", "A", "Bä", 7],
        ["", "A", "", 1, 2],
        ["", "Bä", 7, "", 3],
        ["", 7, 8, 9, ""],
    ],
}


def write_workbook(path, sheets):
    """With row 3 of the first sheet hidden."""
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        for title, rows in sheets.items():
            sheet = book.add_sheet(title)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell)
        book.get_sheet(0).row(2).hidden = True
        return book.save(path)
    with pd.ExcelWriter(path, engine={".xlsx": "openpyxl", ".ods": "odf"}[path.suffix]) as writer:
        for title, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=title, header=False, index=False)
        if path.suffix == ".xlsx":
            writer.sheets["jobs"].row_dimensions[3].hidden = True
        else:
            writer.sheets["jobs"].childNodes[2].setAttribute("visibility", "filter")


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_every_kind_of_workbook(tmp_path, suffix):
    write_workbook(path := tmp_path / f"plan{suffix}", SHEETS)
    with pytest.warns(UserWarning, match="hidden or filtered rows.*: 3"):
        instance = dk.load(path)
    assert instance == dk.Instance([2.5, 1, 3], [3, 4, 5], None, FROM_TO, job_names=["A", "Bä", 7])
    write_workbook(path, {"jobs": SHEETS["jobs"], "Setups (min)": SHEETS["Setups"]})
    with pytest.raises(dk.InputError, match="mix hours and minutes"):
        dk.load(path)


def test_a_formula_that_a_library_saved_as_0_is_not_read_as_0(tmp_path):
    with (
        zipfile.ZipFile(CASES / "unsaved-formula.xlsx") as given,
        zipfile.ZipFile(path := tmp_path / "zero.xlsx", "w") as made,
    ):
        for name in given.namelist():
            content = (
                given.read(name).replace(b"<v></v>", b"<v>0</v>").replace(b"<v />", b"<v>0</v>")
            )
            made.writestr(name, content.replace(b"<v/>", b"<v>0</v>"))
    assert pd.read_excel(path, engine="openpyxl")["duration"][0] == 0
    with pytest.raises(dk.InputError, match="never saved"):
        dk.load(path)


@pytest.mark.parametrize("corner", ["XFD1048576", "XFD9999"])
def test_a_stray_cell_in_the_far_corner_is_refused_and_fills_no_memory(tmp_path, corner):
    book = openpyxl.load_workbook(CASES / "hidden-row.xlsx")
    book.active[corner] = "x"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(dk.InputError, match="stray"):
        dk.load(tmp_path / "far.xlsx")


@pytest.mark.parametrize(
    ("mark", "spell"),
    [
        (",", lambda x: f"{x:.3f}"),
        (";", lambda x: f"{x:.3f}".replace(".", ",")),
        ("\t", lambda x: f"{x:.9e}"),
        (";", lambda x: f"{x:,.3f}".translate(str.maketrans(",.", ".,"))),
        (",", lambda x: f'"{x:,.3f}"'),
    ],
)
@pytest.mark.parametrize("layout", ["matrix", "list"])
def test_large_tables_of_decimals_in_any_spelling(load, mark, spell, layout):
    n, text = 70, io.StringIO()
    setups = np.random.default_rng(1).integers(0, 3_000_000, (n, n)) * (1 - np.eye(n)) / 1000
    if layout == "matrix":
        rows = [
            ["", *range(1, n + 1)],
            *([i + 1, *map(spell, row)] for i, row in enumerate(setups)),
        ]
    else:
        rows = [
            ["from", "to", "time"],
            *([i + 1, j + 1, spell(x)] for (i, j), x in np.ndenumerate(setups)),
        ]
    text.writelines(mark.join(map(str, row)) + "\n" for row in rows)
    with warnings.catch_warnings(action="error"):
        assert (load("p,d\n" + "1,2\n" * n, text.getvalue()).setups == setups).all()
