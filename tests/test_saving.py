import csv

import openpyxl
import pytest
from hypothesis import given, settings
from support import instances

import dpsokit as dk

NAMES = ["=1+1", "<b>", "$x^$", "'=a", "start", "007", "-5", 'é, "ß"']
PAINT = dk.load("paint")
AWKWARD = dk.Instance(
    PAINT.processing_times / 8, PAINT.due_dates - 99.5, PAINT.weights / 10, PAINT.setups,
    PAINT.initial_setups, job_names=NAMES,
)  # fmt: skip
SCHEDULE = AWKWARD.schedule(range(1, 9))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_awkward_names_and_decimals_come_back(tmp_path, suffix):
    dk.save(AWKWARD, tmp_path / f"a{suffix}")
    assert dk.load(tmp_path / f"a{suffix}") == AWKWARD


@settings(max_examples=25)
@given(instances())
def test_any_instance_comes_back_from_any_format(tmp_path_factory, instance):
    for suffix in (".csv", ".xlsx", ".instance"):
        path = tmp_path_factory.getbasetemp() / f"same-name-each-time{suffix}"
        dk.save(instance, path)
        assert dk.load(path) == instance


def test_names_stay_text_in_a_saved_schedule(tmp_path):
    for suffix in ("csv", "xlsx", "png", "svg"):
        dk.save(SCHEDULE, tmp_path / f"plan.{suffix}")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows[:3]] == ["'=1+1", "<b>", "$x^$"]
    assert sum(float(row["cost"]) for row in rows) == pytest.approx(SCHEDULE.cost)
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx").active["C"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    assert "<b>" not in (tmp_path / "plan.svg").read_text(encoding="utf-8")


def test_a_bad_destination_is_explained(tmp_path):
    with pytest.raises(dk.InputError, match=r"must end in \.csv"):
        dk.save(SCHEDULE, tmp_path / "plan.doc")
    with pytest.raises(dk.InputError, match="no folder"):
        dk.save(SCHEDULE, tmp_path / "missing" / "plan.csv")
