"""The two promises: released programs keep working, and stored data keeps opening."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from released import recording
from support import python

import dpsokit as dk
from dpsokit import algorithms, campaign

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


@pytest.mark.parametrize("problem", recording.PROBLEMS)
def test_each_function_gives_the_run_of_its_name(problem):
    for name, problem_, options in recording.cases():
        if name.startswith(problem):
            function = getattr(algorithms, options.get("algorithm", "dpso"))

            def wrapper(run, function=function, **its_options):  # no twin can stand in for this
                yield from function(run, **its_options)

            result = dk.solve(problem_, history="full", **options | {"algorithm": wrapper})
            assert recording.summary(result) == RECORDED[name][2:], name


@pytest.fixture
def old(tmp_path):
    return Path(shutil.copy(FILES / "format-1.csv", tmp_path))


def resume(out, runs):
    return campaign.run(
        ["paint", "workshop"], recording.CAMPAIGN, runs=runs, out=out, progress=False
    )


def test_format_1_opens_whole_and_repeats(old):
    raw, results = pd.read_csv(old), campaign.read(old)
    pd.testing.assert_frame_equal(results[raw.columns], raw, check_dtype=False)
    for frame in (results, raw):
        for _, row in frame.iterrows():
            assert " ".join(map(str, campaign.repeat(row).sequence)) == row["sequence"]


def test_format_1_resumes_and_is_migrated_only_to_add_runs(old):
    content, before = old.read_bytes(), campaign.read(old).drop(columns="format")
    assert len(resume(old, 2)) == 16 and old.read_bytes() == content
    assert len(resume(old, 3)) == 24
    after = campaign.read(old)
    assert set(after.pop("format")) == {2} and len(after) == 24
    pd.testing.assert_frame_equal(after[:16], before)
    assert after["configuration"].nunique() == 4


@pytest.mark.parametrize("step", ["os.fsync", "pathlib.Path.replace"])
def test_a_crash_in_mid_migration_loses_nothing(old, step):
    content = old.read_bytes()
    crashed = python(f"""
import os, pathlib
from dpsokit import campaign
{step} = lambda *_: os._exit(9)
campaign.run("paint", {{"evaluations": 5}}, out={str(old)!r})
""")
    assert crashed.returncode == 9 and old.read_bytes() == content
    assert len(resume(old, 3)) == len(campaign.read(old)) == 24


def test_old_names_still_import():
    from dpsokit.search import plain, plain_blocks
    from dpsokit.search.plain import inserted

    assert plain.swapped(inserted((1, 2, 3), 1, 3), 1, 2) == plain_blocks.exchanged(
        (2, 3, 1), 1, 2, 3
    )
