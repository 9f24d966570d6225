"""What `save` wrote, in any release, is read as it was written."""

import warnings

import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from released.v0_2 import recording
from support import ROOT

import dpsokit as dk

CASES = ROOT / "tests" / "files" / "cases"
WORDS = [
    *["Total", "total", "Sum", "Average", "Total rebuild", "start", "Start", " start", "(start)"],
    *["name", "due_date", "weight", "p", "d", "from", "to", "time", "from \\ to", "min", "jobs"],
    *["0", "1", "01", "1.0", "1,5", "-1", "1e3", "nan", "TRUE", "#N/A", "# note", "-", "", " "],
    *["1|2|3|4|5", "1;2;3;4;5", "1\t2\t3\t4", "1,2\n3,4,5,6,7", "a\r\nb", '"', ' "a"', "=1", "'=1"],
    *["e\u0301", "é", "a\xa0", "\ufeff", "\0", "_x0041_", "Problem Size: 3", "EDGE_WEIGHT_TYPE"],
]
NAMES = st.sampled_from(WORDS) | st.text(st.characters(codec="utf-8"), max_size=4)

pytestmark = pytest.mark.filterwarnings("ignore:.*was read as a job")


@st.composite
def named_instances(draw):
    names = draw(st.lists(NAMES, min_size=1, max_size=6, unique=True))
    rng, n = draw(st.randoms(use_true_random=False)), len(names)
    scale = rng.choice([1, 1, 8, 1000])
    p, d, w, first, *setups = ([rng.randint(0, 2000) / scale for _ in names] for _ in range(n + 4))
    if rng.random() < 0.5:  # the last job looks like the totals of the others
        p[-1], d[-1], w[-1] = (round(sum(column[:-1]), 3) for column in (p, d, w))
    return dk.Instance(p, d, w, *([setups, first] if rng.random() < 0.7 else []), job_names=names)


def with_every_word(words):
    ones = [1] * len(words)
    return dk.Instance(ones, ones, ones, [range(len(words))] * len(words), ones, job_names=words)


@settings(max_examples=120)
@given(named_instances())
@example(with_every_word(WORDS))
@example(with_every_word(WORDS[::-1]))
def test_an_instance_comes_back_whatever_its_jobs_are_called(tmp_path_factory, instance):
    assert dk.load(*dk.to_frames(instance)) == instance
    for suffix in (".csv", ".xlsx"):
        path = tmp_path_factory.getbasetemp() / f"over-the-last-one{suffix}"
        dk.save(instance, path)
        assert dk.load(path) == instance


@pytest.mark.parametrize("name", recording.SAVED)
def test_the_files_of_release_0_2_come_back(name):
    assert dk.load(recording.HERE / "files" / name) == recording.SAVED[name]


@pytest.mark.parametrize("options", [{}, {"columns": "name,p,d,w"}, {"columns": {"name": "name"}}])
@pytest.mark.parametrize(
    ("name", "n", "cost"),
    [("saved-average.csv", 3, 3), ("saved-total-rebuild.csv", 3, 9), ("saved-bars.csv", 2, 2)],
)
def test_no_saved_job_is_lost(tmp_path, name, n, cost, options):
    for path in CASES.glob("saved-*"):  # an editor may drop the byte-order mark
        (tmp_path / path.name).write_bytes(path.read_text("utf-8-sig").encode())
    for folder in (CASES, tmp_path):
        instance = dk.load(folder / name, **options)
        assert (instance.n, instance.cost(dk.solve_exactly(instance))) == (n, cost)


def test_a_saved_file_may_be_edited(tmp_path):
    paint = dk.load("paint")
    dk.save(paint, path := tmp_path / "paint.csv")
    beside, saved = tmp_path / "paint-setups.csv", path.read_bytes()
    assert (
        dk.load(path, ignore=[paint.job_names[0]]).setups.tolist() == paint.setups[1:, 1:].tolist()
    )
    header, *rows = beside.read_bytes().splitlines(keepends=True)
    beside.write_bytes(b"".join([header, rows[0], *rows[:0:-1]]))
    assert dk.load(path) == paint
    for row in (b"Total,%d,,", b"Total,%d,0,0", b"  \r\nSum,%d,0,0"):
        path.write_bytes(saved + row % paint.processing_times.sum())
        with pytest.warns(UserWarning, match="which holds totals"):
            assert dk.load(path) == paint


def test_a_saved_job_that_is_the_sum_of_the_others_stays_with_a_warning(tmp_path):
    instance = dk.Instance([2, 3, 5], [7, 8, 15], [1, 1, 2], job_names=["a", "b", "Total"])
    dk.save(instance, path := tmp_path / "jobs.csv")
    with pytest.warns(UserWarning, match="row 4 was read as a job"):
        assert dk.load(path) == instance
    with warnings.catch_warnings(action="error"):
        assert dk.load(path, ignore="Total").n == 2


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_what_would_not_come_back_is_not_saved(tmp_path, suffix):
    instance = dk.Instance([1, 1], [0, 0], setups=[[0, 2**53 + 1], [0, 0]])
    with pytest.raises(dk.InputError, match=r"too large.*\.instance"):
        dk.save(instance, tmp_path / f"large{suffix}")
    with pytest.raises(dk.InputError, match="name is longer"):
        dk.save(dk.Instance([1], [1], job_names=["a" * 40_000]), tmp_path / f"long{suffix}")
    dk.save(instance, tmp_path / "large.instance")
    assert dk.load(tmp_path / "large.instance") == instance


@pytest.mark.parametrize("thing", [dk.load("paint"), dk.load("paint").schedule(range(1, 9))])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("mine.csv", "Auftrag,Dauer,Termin\nA,2,3\n"),
        ("mine.csv", "5,2,9\n3,1,4\n"),
        ("mine.csv", "method,run,best_twt\nants,1,120\n"),
        ("mine.csv", 'a,"never closed\n1,2,3\n4,5,6\n'),
        ("mine.xlsx", "PK\x03\x04 damaged"),
    ],
)
def test_save_replaces_nothing_that_it_does_not_recognise(tmp_path, thing, name, text):
    (path := tmp_path / name).write_text(text)
    with pytest.raises(dk.InputError, match=r"would overwrite\. Choose another name"):
        dk.save(thing, path)
    assert path.read_text() == text


def test_nor_a_workbook_with_a_sheet_of_the_users_own(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "plan.xlsx") as book:
        dk.to_frames(dk.load("paint"))[0].to_excel(book, sheet_name="jobs", index=False)
        pd.DataFrame({"customer": ["Acme"], "town": ["Ulm"]}).to_excel(book, sheet_name="other")
    with pytest.raises(dk.InputError, match="would overwrite"):
        dk.save(dk.load("workshop"), path)
    (empty := tmp_path / "empty.csv").touch()
    dk.save(dk.load("paint"), empty)
