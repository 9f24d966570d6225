import os
import sysconfig
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

os.environ["DPSOKIT_OFFLINE"] = "1"  # the download tests lift this, for a server on loopback
# nbgrader calls a program of this environment by name.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
if os.environ.get("DPSOKIT_DATA"):
    os.environ["DPSOKIT_DATA"] = os.path.abspath(os.environ["DPSOKIT_DATA"])


@pytest.fixture(scope="session")
def benchmarks():
    folder = Path(os.environ.get("DPSOKIT_DATA", "nowhere"))
    if not (folder / "wtsds").is_dir():
        pytest.skip("set DPSOKIT_DATA to the folder of public benchmark files")
    return folder


@pytest.fixture
def no_benchmarks(monkeypatch, tmp_path):
    monkeypatch.delenv("DPSOKIT_DATA", raising=False)
    monkeypatch.setenv("DPSOKIT_CACHE", str(tmp_path / "cache"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("DPSOKIT_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No test may be skipped: {report.longrepr}"
    return report
