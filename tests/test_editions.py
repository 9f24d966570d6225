import shutil

import nbformat
import pytest
from support import ROOT

import dpsokit as dk
from dpsokit.course.editions import edition
from dpsokit.course.lab import hand_out

OURS, RELEASED = ROOT / "notebooks", ROOT / "tests" / "released" / "lessons"


@pytest.fixture(autouse=True)
def private_signatures(monkeypatch, tmp_path):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_old_copies_are_named_and_get_the_new_edition_beside_them(tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "course")
    old = contents(folder)
    news = hand_out(folder, update=False)
    assert all(name in news for name in old) and "--update" in news and "10-who" not in news
    assert contents(folder).keys() == {path.name for path in OURS.glob("*.ipynb")}

    hand_out(folder, update=True)
    lesson = OURS / "06-parameters.ipynb"
    beside = folder / f"06-parameters-edition-{edition(lesson)}.ipynb"
    assert beside.read_bytes() == lesson.read_bytes()
    beside.write_text("my work on the new edition")
    assert "edition" not in hand_out(folder, update=True).removeprefix(
        f"Your lessons are in {folder}"
    )
    assert beside.read_text() == "my work on the new edition"
    assert old.items() <= contents(folder).items()


def test_working_in_a_lesson_does_not_make_it_old(tmp_path):
    hand_out(folder := tmp_path / "course", update=False)
    notebook = nbformat.read(path := folder / "06-parameters.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell("my answer"))
    nbformat.write(notebook, path)
    assert hand_out(folder, update=False) == f"Your lessons are in {folder}"


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(dk.InputError, match=r"Cannot write to .*file"):
        hand_out(tmp_path / "file", update=False)
