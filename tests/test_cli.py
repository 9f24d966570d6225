import json
import os
import signal
import subprocess

import pytest
import typer
from support import COMMAND, cli, posix_only, python

import dpsokit as dk
from dpsokit import campaign
from dpsokit._support.resources import DATA
from dpsokit.cli import app


def test_solve_needs_no_argument_and_no_download(no_benchmarks):
    run = cli("solve", "--seed", 1)
    assert "gap to the optimum" in run.stdout and "20,000,000 evaluations" in run.stdout
    assert "100%" in run.stderr and "100%" not in run.stdout


def test_the_papers_run_on_the_benchmark(benchmarks):
    run = cli("solve", "wt_sds_41", "--seed", 1, "--json")
    answer = json.loads(run.stdout)
    assert (answer["evaluations"], answer["seed"], answer["reference"]) == (20_000_000, 1, 69102)
    assert answer["cost"] == dk.load("wt_sds_41").cost(answer["sequence"])
    assert "--local-search blocks" in run.stderr


FLAG_SETS = [
    {"w": 0.5, "c1": 1, "c2": 3, "m": 7, "update": "printed", "local_search": "none"}
    | {"iterations": 9},
    {"algorithm": "rps", "sigma": 2, "local_search": "none", "evaluations": 700},
    {"target": 9000, "seconds": 600},
]


def as_flags(options):
    return [word for k, value in options.items() for word in (f"--{k.replace('_', '-')}", value)]


@pytest.mark.parametrize("command", ["solve", "bench"])
def test_no_search_flag_is_left_untested(command):
    flags = {parameter.name for parameter in typer.main.get_command(app).commands[command].params}
    elsewhere = {"name_or_file", "instances", "seed", "out", "as_json", "runs", "workers", "sweep"}
    elsewhere |= {"settings", "scheduler", "setups", "columns", "ignore", "encoding", "decimal"}
    elsewhere |= {"label", "timeout", "keep_going", "history"}
    assert flags - elsewhere == {name for options in FLAG_SETS for name in options}


@pytest.mark.parametrize("options", FLAG_SETS)
def test_every_flag_reaches_the_search(options, tmp_path):
    expected = dk.solve(dk.load("own_2"), seed=5, **options)
    run = cli("solve", "own_2", "--seed", 5, *as_flags(options)).stdout
    assert f"{expected.sequence}" in run
    assert f"{expected.label}, seed 5, {expected.evaluations:,} evaluations" in run
    cli("bench", "own_2", "--seed", 5, "--runs", 1, "--out", tmp_path / "r.csv", *as_flags(options))
    row = campaign.read(tmp_path / "r.csv").iloc[0]
    assert (row["configuration"], row["cost"]) == (expected.label, expected.cost)


def test_a_spreadsheet_in_and_a_schedule_out(tmp_path):
    assert cli("data", "--examples", tmp_path).returncode == 0
    flags = "--setups", "setups-list.csv", "--evaluations", 10**5
    run = cli("solve", "jobs.csv", *flags, "--out", "plan.xlsx", "--out", "plan.png", cwd=tmp_path)
    assert "'weight' as weight" in run.stderr and "rye loaves" in run.stdout
    assert (tmp_path / "plan.xlsx").exists() and (tmp_path / "plan.png").exists()
    assert "would overwrite" in cli("solve", "jobs.csv", "--out", "jobs.csv", cwd=tmp_path).stderr
    assert (tmp_path / "jobs.csv").read_bytes() == (DATA / "examples" / "jobs.csv").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "wrkshop"], "Did you mean 'workshop'"),
        (["solve", "wt_sds_1"], "dpsokit data --download"),
        (["solve", "--m", "0"], "m must be at least 1"),
        (["solve", "--w", "heavy"], "--w"),
        (["bench", "own", "--out", "x.csv", "--sweep", "ww=1,2"], "Did you mean 'w'"),
        (["report", "missing.csv"], "Cannot read missing.csv"),
    ],
)
def test_a_mistake_gets_a_message_and_no_traceback(arguments, cause, tmp_path, no_benchmarks):
    run = cli(*arguments, cwd=tmp_path)
    assert run.returncode != 0 and cause in run.stderr and "Traceback" not in run.stderr
    assert not list(tmp_path.iterdir())


def test_data_lists_what_is_there(no_benchmarks):
    listing = cli("data").stdout
    assert "own_1 ... own_12" in listing and listing.count("not downloaded") == 5


def test_bench_then_report(tmp_path):
    flags = (
        "--runs",
        2,
        "--evaluations",
        3000,
        "--sweep",
        "local-search=none,paper",
        "--out",
        "r.csv",
    )
    assert "All 8 runs" in cli("bench", "paint", "workshop", *flags, cwd=tmp_path).stdout
    for layout, mark in (("text", "signed-rank"), ("markdown", "| --- |"), ("csv", ",runs,")):
        assert mark in cli("report", "r.csv", "--format", layout, cwd=tmp_path).stdout


@posix_only
def test_ctrl_c_prints_the_best_so_far(tmp_path):
    instance = dk.generate(300)
    dk.save(instance, tmp_path / "large.instance")
    command = [*COMMAND, "solve", tmp_path / "large.instance", "--seconds", "600", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        progress = b""
        while b"evaluations" not in progress:
            progress += (more := process.stderr.read1())
            assert more, progress
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, answer["stop_reason"]) == (130, "interrupted")
    assert answer["cost"] == instance.cost(answer["sequence"])


def test_importing_is_quiet(tmp_path):
    code = """
import logging, sys, dpsokit
assert not {"matplotlib", "altair", "pandas", "ipywidgets"} & set(sys.modules)
assert not logging.getLogger().handlers
assert not any(kernel.signatures for kernel in dpsokit.kernels.compiler._kernels)
"""
    places = dict.fromkeys(("HOME", "NUMBA_CACHE_DIR"), str(tmp_path))
    run = python(code, cwd=tmp_path, env=os.environ | places)
    assert (run.returncode, run.stderr, list(tmp_path.iterdir())) == (0, "", [])
