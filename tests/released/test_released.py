"""The two promises: released programs keep working, and stored data keeps opening."""

import json

import pytest
from released import recording

import dpsokit as dk

RECORDED = json.loads((recording.HERE / "runs.json").read_text())
FILES = recording.HERE / "files"


@pytest.mark.parametrize("problem", recording.PROBLEMS)
def test_seeded_runs_are_the_released_ones(problem):
    cases = [case for case in recording.cases() if case[0].startswith(problem)]
    assert {name: recording.outcome(*case) for name, *case in cases} == {
        name: outcome for name, outcome in RECORDED.items() if name.startswith(problem)
    }


def test_the_classic_flight_is_the_released_one():
    assert recording.flight() == RECORDED["flight"]


@pytest.mark.parametrize("name", recording.SAVED)
def test_saved_instances_open(name):
    assert dk.load(FILES / name) == recording.SAVED[name]
