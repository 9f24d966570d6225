import datetime

import openpyxl
import pandas as pd
import pytest

import dpsokit as dk
from dpsokit._support.resources import DATA
from dpsokit.catalogue.names import expand

JOBS = "name,processing time,due date,weight\nCafé,1.5,2,1\nb,2,1000.25,0.5\n7,3,-1,2\n"
MATRIX = ",Café,b,7\nstart,1,2,3\nCafé,,4,5\nb,6,,7.5\n7,8,9,\n"
LIST = "from,to,time\n7,b,9\n7,Café,8\nb,7,7.5\nb,Café,6\nCafé,7,5\nCafé,b,4\n"
LIST += "start,7,3\nstart,b,2\nstart,Café,1\n"
SETUPS = [[0, 4, 5], [6, 0, 7.5], [8, 9, 0]]
EXPECTED = dk.Instance(
    [1.5, 2, 3], [2, 1000.25, -1], [1, 0.5, 2], SETUPS, [1, 2, 3], job_names=["Café", "b", "7"]
)

pytestmark = pytest.mark.filterwarnings("ignore::dpsokit.files.tables.TableWarning")


@pytest.fixture
def load(tmp_path):
    def load(jobs, setups=None, saved_as="utf-8", **options):
        (tmp_path / "jobs.csv").write_bytes(jobs.encode(saved_as))
        (tmp_path / "times.csv").write_bytes((setups or "").encode(saved_as))
        return dk.load(tmp_path / "jobs.csv", setups and tmp_path / "times.csv", **options)

    return load


@pytest.mark.parametrize("setups", [MATRIX, LIST], ids=["matrix", "list"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text,
        lambda text: text.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        lambda text: text.replace(",", "\t"),
        lambda text: text.replace(",", " , "),
        lambda text: "Plan for week 7, draft\n\n" + text.replace("\n", "\n,,,\n"),
        lambda text: "".join(f",{line},\n" for line in text.splitlines()),
    ],
    ids=["clean", "semicolons", "tabs", "spaced", "title and blanks", "margins"],
)
def test_files_as_people_save_them(load, resave, encoding, setups):
    assert load(resave(JOBS), resave(setups), encoding) == EXPECTED


@pytest.mark.parametrize(
    "header",
    [
        "JOB,P,Due,W",
        "job_index,processing_time,due_date,tardiness_unit_time_cost",
        "Task name,Duration (h),Deadline in hours,Weights",
    ],
)
def test_headers_have_synonyms(load, header):
    assert load(header + JOBS[JOBS.index("\n") :], MATRIX) == EXPECTED


def test_labels_are_matched_and_not_positions(load):
    shuffled = ",7.0,CAFÉ,b\nb,7.5,6,-\n007,-,8,9\nStart,3,1,2\nCafé,5,-,4\n"
    assert load(JOBS, shuffled) == EXPECTED


def test_a_matrixs_labels_need_not_be_in_its_first_column(load):
    assert load(JOBS, "b,7,from,Café\n2,3,start,1\n4,5,Café,\n,7.5,b,6\n9,,7,8\n") == EXPECTED


def test_numeric_names_are_not_confused_with_times(load):
    instance = load("due,p,id\n5,1,2\n5,1,3\n5,1,1\n", ",1,2,3\n1,,2,3\n2,1,,3\n3,1,2,\n")
    assert instance.setups.tolist() == [[0, 3, 1], [2, 0, 1], [2, 3, 0]]


def test_family_setups(load):
    jobs = "name,p,d,family\na,1,1,x\nb,1,1,y\nc,1,1,X\n"
    assert load(jobs, ",x,y\nx,,2\ny,3,\n").setups.tolist() == [[0, 2, 0], [3, 0, 3], [0, 2, 0]]
    assert load(jobs, "from,to,time\nx,y,2\ny,x,3\nx,x,1\n").setups[0, 2] == 1
    with pytest.raises(dk.InputError, match=r"job 2 \(b\) has no family"):
        load(jobs.replace(",y", ","), ",x,y\nx,,2\ny,3,\n")


def test_a_misspelt_column_cannot_pass_unnoticed(load):
    misspelt = JOBS.replace("weight", "wieght")
    with pytest.raises(dk.InputError, match="'wieght' seems to hold the weight"):
        load(misspelt)
    assert load(misspelt, MATRIX, columns={"weight": "wieght"}) == EXPECTED
    assert "every weight is 1" in load(misspelt, ignore=["wieght"]).notes[0]


def test_a_row_of_totals_is_not_a_job(load):
    assert load(JOBS + "Total,6.5,1001.25,3.5\n", MATRIX) == EXPECTED


@pytest.mark.parametrize(("name", "page"), [("Заказ один", "cp1251"), ("żółty", "cp1250")])
def test_other_code_pages(load, name, page):
    assert load(f"name,p,d\n{name},1,2\n", saved_as=page, encoding=page).job_names == (name,)
    assert "not Unicode" in load(f"name,p,d\n{name},1,2\n", saved_as=page).notes[-1]


def test_one_stray_byte_does_not_garble_the_other_names(tmp_path):
    (tmp_path / "j.csv").write_bytes("name,p,d\nżółty,1,2\n".encode() + b"caf\xe9,1,2\n")
    assert dk.load(tmp_path / "j.csv").job_names == ("żółty", "café")


def test_a_number_with_two_readings_needs_evidence(load):
    with pytest.raises(dk.InputError, match=r"row 2: the due date is 1\.250, which could be 1250"):
        load("name;p;d\na;1;1.250\n")
    assert load("name;p;d\na;1,5;1.250\n").due_dates[0] == 1250
    assert load("name;p;d\na;1;1.250\n", decimal=".").due_dates[0] == 1.25
    assert load('name,p,d\na,1.5,"1,250"\n').due_dates[0] == 1250


@pytest.mark.parametrize(
    ("jobs", "setups", "cause"),
    [
        (JOBS.replace("1000.25", "2026-03-01"), None, "jobs.csv, row 3: the due date.*calendar"),
        (JOBS.replace("1000.25", "1.3.2026"), None, "row 3: the due date.*calendar"),
        (JOBS.replace("1.5", "soon"), None, "row 2: the processing time is 'soon'"),
        (JOBS.replace("1.5", "nan"), None, "row 2.*not a number"),
        (JOBS.replace("1.5", "1e999"), None, "row 2.*too large"),
        (JOBS.replace("1.5", "-1"), None, "row 2.*negative"),
        (JOBS.replace("1.5", "1,5"), None, "row 2: there are more cells"),
        (JOBS.replace("0.5", ""), None, "row 3: the weight is missing"),
        (JOBS.replace("7,", "b,"), None, "row 4: the name 'b' is a duplicate of row 3"),
        (JOBS.replace("due date", "when"), None, "row 1: no column holds the due date"),
        (JOBS.replace("weight", "deadline"), None, "could each be the due date"),
        ("name,p (min),due (days)\na,1,2\n", None, "mix days and minutes"),
        ("", None, "jobs.csv is empty"),
        ("name,p,d\n" + "".join(f"{k},1,1\n" for k in range(2001)), None, "2,001 jobs"),
        (JOBS, MATRIX.replace("7.5", ""), "times.csv, row 4: the setup from 'b' to '7' is missing"),
        (JOBS, LIST.replace("7,b,9\n", ""), "times.csv: the setup from '7' to 'b' is missing"),
        (JOBS, LIST.replace("start,b,2\n", ""), "from 'start' to 'b' is missing"),
        (JOBS, LIST + "7,b,1\n", "row 11.*given twice"),
        (JOBS, MATRIX.replace("\nb,", "\nbb,"), "match no job: 'bb'"),
        (JOBS, "0,4,5\n6,0,1\n8,9,0\n", "no setups found"),
    ],
)
def test_what_is_wrong_is_named_with_its_file_and_row(load, jobs, setups, cause):
    with pytest.raises(dk.InputError, match=cause):
        load(jobs, setups)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "plan.xlsx"
    book.active.append(["Notes on the plan"])
    for title, rows in {
        "Orders": [["Week 7"], [], ["id", "p", "d"], [1.0, 2, 3], [2, "1.5", 4]],
        "Sheet3": [[None, 2, 1], [1, 5, None], [2, None, 6]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    assert dk.load(path) == dk.Instance([2, 1.5], [3, 4], None, [[0, 5], [6, 0]])
    book["Orders"]["C5"] = datetime.date(2026, 3, 1)
    book.save(path)
    with pytest.raises(dk.InputError, match=r"plan\.xlsx, sheet 'Orders', row 5.*calendar"):
        dk.load(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(dk.InputError, match="damaged"):
        dk.load(path)


def test_data_frames():
    assert dk.load(*dk.to_frames(EXPECTED)) == EXPECTED
    jobs = pd.DataFrame({"p": [1, 2], "d": [3, None]}, index=["a", "b"])
    assert dk.load(jobs.fillna(4)).job_names == ("a", "b")
    with pytest.raises(dk.InputError, match="row 3: the due date is missing"):
        dk.load(jobs)


def test_the_examples_describe_one_instance():
    folder = DATA / "examples"
    workbook = dk.load(folder / "bakery.xlsx")
    assert workbook.setups.any()
    for setups in ("setups-matrix.csv", "setups-list.csv"):
        assert dk.load(folder / "jobs.csv", folder / setups) == workbook


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("name", ["-", "Total"])
def test_a_saved_job_is_not_dropped_for_its_name_alone(tmp_path, name, suffix):
    instance = dk.Instance([2, 3, 5], [7, 8, 9], job_names=["a", "b", name])
    dk.save(instance, path := tmp_path / f"jobs{suffix}")
    assert dk.load(path).job_names == ("a", "b", name)


@pytest.mark.parametrize("header", ["already paid", "cleaner id", "coolant litres"])
def test_a_column_is_not_refused_for_a_word_inside_another(load, header):
    assert header in " ".join(load(f"name,p,d,{header}\na,1,2,3\nb,4,5,6\n").notes)


def test_a_folder_may_be_named_from_home(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "jobs").mkdir()
    dk.save(dk.load("paint"), path := tmp_path / "jobs" / "paint.xlsx")
    assert expand(["~/jobs"]) == [str(path)]


def test_jobs_that_take_every_label_for_the_start_are_not_saved(tmp_path):
    names = ["start", "(start)", "initial", "idle"]
    instance = dk.Instance([1] * 4, [1] * 4, initial_setups=[1] * 4, job_names=names)
    with pytest.raises(dk.InputError, match="Rename"):
        dk.save(instance, tmp_path / "jobs.csv")
    assert not list(tmp_path.iterdir())
