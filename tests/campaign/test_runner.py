import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from support import COMMAND, cli, posix_only, python, wait_until

import dpsokit as dk
from dpsokit import campaign
from dpsokit.campaign.running.workers import usable_cores

QUICK = {"evaluations": 2000}


def run(out=None, instances=("paint", "workshop"), options=QUICK, **more):
    return campaign.run(instances, options, out=out, **{"runs": 3, "progress": False} | more)


def essence(results):
    return results.drop(columns="seconds").sort_values(["instance", "seed"]).to_csv(index=False)


def lines(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


@pytest.fixture
def out(tmp_path):
    return tmp_path / "results.csv"


def test_rows_are_those_of_solve_wherever_they_are_made(out):
    results = run(out, workers=2)
    for _, row in results.iterrows():
        assert row["cost"] == dk.solve(dk.load(row["instance"]), seed=row["seed"], **QUICK).cost
        assert " ".join(map(str, campaign.repeat(row).sequence)) == row["sequence"]
    assert essence(results) == essence(run(workers=1)) == essence(campaign.read(out))
    assert len(pd.read_csv(out)) == 6 and list(out.parent.iterdir()) == [out]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert essence(run(executor=pool)) == essence(results)
        assert pool.submit(abs, -1).result() == 1  # still open


def test_a_sweep_is_a_campaign():
    results = run(
        instances="paint", options=campaign.grid(w=[0, 0.1 + 0.2], m=range(2, 4), **QUICK)
    )
    assert results.groupby(["w", "m"]).size().tolist() == [3] * 4
    assert results["configuration"].nunique() == 4


def test_resuming_adds_only_what_is_missing(out):
    run(out, runs=2)
    before, seen = out.read_bytes(), []
    run(out, progress=seen.append)
    assert out.read_bytes().startswith(before) and lines(out) == 7
    assert [(p.done, p.total) for p in seen] == [(4, 6), (5, 6), (6, 6)]


def test_the_default_budget_spelt_out_is_the_same_work(out):
    run(out, "paint", {"iterations": 1})
    run(out, "paint", {"iterations": 1, "evaluations": 2e7, "w": 1})
    assert lines(out) == 4


def test_other_settings_or_changed_content_are_new_work(out, tmp_path):
    folder = tmp_path / "suite"
    folder.mkdir()
    for seed, options in ((1, QUICK), (2, QUICK), (2, QUICK | {"c1": 1.5000001})):
        dk.save(dk.generate(6, seed=seed), folder / "=a.csv")
        assert len(run(out, folder, options)) == 3
    assert lines(out) == 10 and ",'=a," in out.read_text()
    assert "kept apart" in campaign.report(out).to_text()
    with pytest.raises(dk.InputError, match="not the instance"):
        campaign.repeat(campaign.read(out).iloc[0])


def test_results_kept_in_the_folder_of_instances_are_not_taken_for_one(out):
    dk.save(dk.load("paint"), out.with_name("paint.csv"))
    assert essence(run(out, out.parent)) == essence(run(out, out.parent))


def test_a_file_torn_at_any_byte_resumes_whole(out):
    options = {"instances": "paint", "runs": 2, "workers": 1}
    expected, content = essence(run(out, **options)), out.read_bytes()
    for length in [*range(0, len(content), 17), *range(len(content) - 3, len(content))]:
        out.write_bytes(content[:length])
        run(out, **options)
        assert essence(campaign.read(out)) == expected and lines(out) == 3


def test_a_file_resaved_by_a_spreadsheet_resumes(out):
    run(out, runs=2)
    out.write_bytes(out.read_text().replace("1.0,", "1,").replace("\n", "\r\n").encode("utf-8-sig"))
    run(out)
    assert len(campaign.read(out)) == 6


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: "my,own\n1,2\n", "not a dpsokit results file"),
        (lambda text: "no newline", "not a dpsokit results file"),
        (lambda text: text.replace("\n2,", "\n3,"), "results format 3"),
        (lambda text: text.replace("paint,", "", 1), "line . is damaged"),
    ],
)
def test_a_file_that_is_not_ours_to_extend_is_left_alone(out, spoil, cause):
    run(out, workers=1)
    out.write_text(text := spoil(out.read_text()))
    with pytest.raises(dk.InputError, match=cause):
        run(out, runs=4)
    assert out.read_text() == text


def test_a_second_writer_is_refused_and_kill_9_loses_nothing(out):
    arguments = ["bench", "own_6", "--runs", "40", "--evaluations", "3000000", "--out", str(out)]
    with subprocess.Popen(
        [*COMMAND, *arguments[:3], "9999", *arguments[4:]], stderr=subprocess.DEVNULL
    ) as first:
        try:
            wait_until(lambda: lines(out) > 2)
            with pytest.raises(dk.InputError, match="Another campaign"):
                run(out)
        finally:
            first.kill()
    saved = campaign.read(out)
    arguments[3] = str(saved["seed"].max() + 3)
    assert cli(*arguments).returncode == 0
    final = campaign.read(out)
    assert sorted(final["seed"]) == list(range(1, int(arguments[3]) + 1))
    assert final[: len(saved)].equals(saved)


@posix_only
def test_a_full_disk_leaves_whole_rows(out):
    code = f"""
import resource
from dpsokit import campaign
campaign.run("paint", {QUICK}, runs=1, progress=False)
resource.setrlimit(resource.RLIMIT_FSIZE, (700, 700))
campaign.run(["paint", "workshop"], {QUICK}, runs=3, out={str(out)!r}, progress=False)
"""
    assert "The runs already in it are safe" in python(code).stderr
    assert 1 < lines(out) < 7 and out.read_bytes().endswith(b"\n")
    run(out)
    assert essence(campaign.read(out)) == essence(run())


def test_stop_abandons_long_runs_and_stores_none_of_them(out):
    stop = threading.Event()
    threading.Timer(0.3, stop.set).start()
    assert run(out, "own_6", {"seconds": 600}, stop=stop).empty
    assert lines(out) == 1


def test_a_problem_is_saved_resumed_and_repeated_until_its_data_changes(out):
    weights = [3, 1, 2, 4]
    problem = dk.Problem(4, lambda order: weights[order[0] - 1])
    assert run(out, problem)["cost"].tolist() == [1, 1, 1]
    assert run(out, problem, runs=4)["cost"].tolist() == [1] * 4 and lines(out) == 5
    assert campaign.repeat(campaign.read(out).iloc[0], problem).cost == 1
    weights[1] = 9
    assert run(out, problem)["cost"].tolist() == [2, 2, 2] and lines(out) == 8
    assert campaign.report(out, "best").summary["instances"].tolist() == [2]


def test_an_instance_that_changes_in_mid_campaign_is_refused(out, tmp_path):
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for file in files:
        dk.save(dk.generate(6), file)
    with pytest.raises(dk.InputError, match=r"b\.csv changed while the campaign was running"):
        run(out, files, progress=lambda _: dk.save(dk.generate(7), files[1]))
    assert "b" not in set(campaign.read(out)["instance"])


def test_each_row_is_forced_to_the_disk_before_it_is_reported(out, monkeypatch):
    events, fsync = [], os.fsync
    monkeypatch.setattr(os, "fsync", lambda file: events.append(lines(out)) or fsync(file))
    run(out, "paint", on_run=lambda row: events.append("reported"))
    assert events[-6:] == [2, "reported", 3, "reported", 4, "reported"]


@pytest.mark.parametrize("free_again", [4, None])
def test_a_file_that_excel_holds_loses_no_run(out, monkeypatch, free_again):
    def guarded(function, is_write):
        def call(path, *arguments, **options):
            if held and is_write(path, *arguments):
                raise PermissionError(13, "Permission denied")
            return function(path, *arguments, **options)

        return call

    def excel(progress):
        held[:] = [True] * (1 <= progress.done < (free_again or 99))

    held = []
    appends = guarded(Path.open, lambda path, mode="r", *_: path == out and mode == "ab")
    monkeypatch.setattr(Path, "open", appends)
    monkeypatch.setattr(Path, "replace", guarded(Path.replace, lambda _, target: target == out))
    monkeypatch.setattr("dpsokit.campaign.storage.writing.PATIENCE", 0.3)
    with pytest.warns(UserWarning) as said:
        results = run(out, progress=excel)
    assert "open in Excel" in str(said[0].message) and len(said) == (1 if free_again else 2)
    (file,) = [out] if free_again else out.parent.glob("*rescued*")
    assert len(results) == 6 and essence(campaign.read(file)) == essence(results)


def test_a_hubs_quota_limits_the_workers(monkeypatch):
    monkeypatch.setenv("CPU_LIMIT", "0.5")
    assert usable_cores() == 1


def test_dask_gives_the_local_rows_though_a_worker_is_killed(out, tmp_path):
    distributed = pytest.importorskip("distributed")
    flags = ["own_5", "own_6", "--runs", "16", "--evaluations", "4000000"]
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        worker += ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        workers = [
            subprocess.Popen(worker, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)
        ]
        try:
            wait_until(lambda: len(cluster.scheduler.workers) == 2)
            command = [
                *COMMAND,
                "bench",
                *flags,
                "--out",
                out,
                "--scheduler",
                cluster.scheduler_address,
            ]
            with subprocess.Popen(command, stderr=subprocess.DEVNULL) as bench:
                wait_until(lambda: lines(out) > 4)
                workers[0].kill()
                assert lines(out) < 33
                assert bench.wait(timeout=200) == 0
        finally:
            for process in workers:
                process.kill()
                process.wait()
    local = run(None, flags[:2], {"evaluations": 4_000_000}, runs=16)
    assert essence(campaign.read(out)) == essence(local)
