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

# By assignment and student: the slips made in the model solution, and the tests that they fail.
WRONG = {
    "1-metric": {
        "copies-a-friend": (
            {
                "type your id here": "friend",
                "dict(q - p), dict(0.5 * (q - p))": "FRIEND[:2]",
                "list(pseudo.complete()), list(p + v)": "FRIEND[2:]",
            },
            {"hand-difference", "hand-half", "hand-completion", "hand-sum"},
        ),
    },
    "2-tabu-search": {
        "no-aspiration": ({" or cost < best": "", "runs=20": "runs=2"}, {"aspires", "fair"}),
    },
    "3-flow-shop": {
        "reuses-names-and-warns": (
            {
                "by_hand = ends[3, 2]": "by_hand = ends[3, 2]\nshop = shops = small = mean = 0",
                "def makespan(": "dk = random = BUDGET = sum = min = 0\ndef makespan(",
                "n, rho =": "import warnings; warnings.warn('harmless')\n    n, rho =",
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
        # The long experiments are marked by hand, so only the model copy needs them.
        if not (slips and cell.id in ("evidence", "study")):
            cell.source = model[cell.id]
    for right, wrong in slips.items():
        (cell,) = (c for c in editable if c.cell_type == "code" and right in c.source)
        if "FRIEND" in wrong:
            wrong = wrong.replace("FRIEND", by_hand(source, "friend"))
        cell.source = cell.source.replace(right, wrong)
    return notebook


@pytest.mark.parametrize("name", WRONG)
def test_each_copy_gets_the_marks_that_it_deserves(name, tmp_path):
    course = tmp_path / "course"
    for folder in ("source", "hidden_tests"):
        shutil.copytree(ROOT / "assignments" / folder, course / folder)
    shutil.copy(ROOT / "assignments" / "nbgrader_config.py", course)
    nbgrader(course, "generate_assignment", "*")
    (copy,) = (course / "release" / name).iterdir()
    for secret in ("SOLUTION", "HIDDEN", "hidden_tests", "Marking guide", "Model answer"):
        assert secret not in copy.read_text(encoding="utf-8")

    source = nbformat.read(course / "source" / name / copy.name, 4)
    copies = {
        student: filled_in(copy, source, slips) for student, (slips, _) in WRONG[name].items()
    }
    copies |= {"model": filled_in(copy, source, {}), "blank": nbformat.read(copy, 4)}
    for student, notebook in copies.items():
        (folder := course / "submitted" / student / name).mkdir(parents=True)
        nbformat.write(notebook, folder / copy.name)
    nbgrader(course, "autograde", name)
    nbgrader(course, "generate_feedback", name, "--student", "model")
    assert (course / "feedback" / "model" / name / f"{copy.stem}.html").exists()
    marked = course / "autograded" / "model" / name / copy.name
    assert '"output_type": "error"' not in marked.read_text(encoding="utf-8")

    roles = {cell.id: cell.metadata.get("nbgrader", {}) for cell in source.cells}
    by_teacher = {part for part, role in roles.items() if role.get("grade") and role["solution"]}
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        blank = book.find_submission(name, "blank")
        assert blank.score == 0 and not blank.needs_manual_grade
        assert f"It has {blank.max_score:.0f} marks" in source.cells[0].source
        for student, (_, expected) in (WRONG[name] | {"model": ({}, set())}).items():
            grades = book.find_submission(name, student).notebooks[0].grades
            tests = [grade for grade in grades if grade.name not in by_teacher]
            assert {g.name for g in tests if g.score < g.max_score} == expected, student
        waiting = {grade.name for grade in grades if grade.needs_manual_grade}
        assert waiting == by_teacher != set()  # the model's, which came last
