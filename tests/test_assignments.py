"""nbgrader's whole round: make the students' copies, fill them in, hand them in, mark them.

A round is slow, so `test_marking.py` has most of the students.
"""

import shutil
import subprocess
import sys

import nbformat
import pytest
from nbgrader.api import Gradebook
from support import ROOT

pytestmark = pytest.mark.lesson

FIRST = "1-metric"

# By assignment and student: the changes to the model solution, and the tests that they fail.
STUDENTS = {
    "1-metric": {
        "model": ({}, set()),
        "copies-a-friend": (
            {
                "type your id here": "friend",
                "dict(q - p), dict(0.5 * (q - p))": "FRIEND[:2]",
                "list(pseudo.complete()), list(p + v)": "FRIEND[2:]",
            },
            {"hand-difference", "hand-half", "hand-completion", "hand-sum"},
        ),
    },
    "2-tabu-search": {"model": ({"in range(1, 21)": "in (1, 2)"}, set())},  # a quicker picture
    "3-flow-shop": {
        "model": (  # reusing the question's names, and a warning, must cost nothing
            {
                "by_hand = ends[3, 2]": "by_hand = ends[3, 2]\nshop = order = random = mean = 0",
                "n, rho =": "import warnings; warnings.warn('harmless')\n    n, rho =",
                "runs=3": "runs=1",  # a quicker study
                "seed in range(5)": "seed in range(2)",
            },
            set(),
        ),
    },
}


def nbgrader(course, *arguments):
    command = [sys.executable, "-m", "nbgrader", *arguments]
    run = subprocess.run(command, cwd=course, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def by_hand(source, student):
    """The right answers to that student's questions in assignment 1."""
    names = {"student_id": student}
    for cell in source.cells:
        if cell.id in ("questions", "velocities", "sequences"):
            exec(cell.source, names)
    return repr([names[name] for name in ("difference", "half", "completed", "total")])


def filled_in(copy, source, slips):
    notebook, model = nbformat.read(copy, 4), {cell.id: cell.source for cell in source.cells}
    editable = [c for c in notebook.cells if not c.metadata.get("nbgrader", {}).get("locked")]
    for cell in editable:
        cell.source = model[cell.id]
    for right, wrong in slips.items():
        (cell,) = (c for c in editable if c.cell_type == "code" and right in c.source)
        if "FRIEND" in wrong:
            wrong = wrong.replace("FRIEND", by_hand(source, "friend"))
        cell.source = cell.source.replace(right, wrong)
    return notebook


def hand_in(course, name, source):
    (copy,) = (course / "release" / name).iterdir()
    for secret in ("SOLUTION", "HIDDEN", "hidden_tests", "Marking guide", "Model answer"):
        assert secret not in copy.read_text(encoding="utf-8")
    copies = {"blank": nbformat.read(copy, 4)} if name == FIRST else {}
    for student, (slips, _) in STUDENTS[name].items():
        copies[student] = filled_in(copy, source, slips)
    for student, notebook in copies.items():
        folder = course / "submitted" / student / name
        folder.mkdir(parents=True)
        nbformat.write(notebook, folder / copy.name)


def check_marks(book, name, source):
    roles = {cell.id: cell.metadata.get("nbgrader", {}) for cell in source.cells}
    by_teacher = {part for part, role in roles.items() if role.get("grade") and role["solution"]}
    assert f"It has {book.find_assignment(name).max_score:.0f} marks" in source.cells[0].source
    for student, (_, expected) in STUDENTS[name].items():
        grades = book.find_submission(name, student).notebooks[0].grades
        tests = [grade for grade in grades if grade.name not in by_teacher]
        assert {g.name for g in tests if g.score < g.max_score} == expected, (name, student)
    grades = book.find_submission(name, "model").notebooks[0].grades
    assert {grade.name for grade in grades if grade.needs_manual_grade} == by_teacher != set()


def test_each_copy_gets_the_marks_that_it_deserves(tmp_path, monkeypatch):
    """One round marks all three, since nbgrader takes seconds to start."""
    monkeypatch.setenv("CPU_LIMIT", "1")  # a campaign's workers are slow to start too
    course = tmp_path / "course"
    for folder in ("source", "hidden_tests"):
        shutil.copytree(ROOT / "assignments" / folder, course / folder)
    shutil.copy(ROOT / "assignments" / "nbgrader_config.py", course)
    sources = {path.parent.name: nbformat.read(path, 4) for path in course.glob("source/*/*.ipynb")}
    assert set(sources) == set(STUDENTS)

    nbgrader(course, "generate_assignment", "*")
    for name, source in sources.items():
        hand_in(course, name, source)
    nbgrader(course, "autograde", "*")
    nbgrader(course, "generate_feedback", "*", "--student", "model")

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        blank = book.find_submission(FIRST, "blank")
        assert blank.score == 0 and not blank.needs_manual_grade
        for name, source in sources.items():
            check_marks(book, name, source)
            (marked,) = course.glob(f"autograded/model/{name}/*.ipynb")
            assert '"output_type": "error"' not in marked.read_text(encoding="utf-8")
            assert (course / "feedback" / "model" / name / f"{marked.stem}.html").exists()
