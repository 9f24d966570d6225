"""The package as a user gets it: installed outside the checkout."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
import tomllib

import pytest
from browser.jupyter import running_lab
from packaging.requirements import Requirement
from support import ROOT, wait_until

import dpsokit as dk

pytestmark = pytest.mark.install


def pip(*arguments):
    run = subprocess.run([sys.executable, "-m", "pip", *arguments], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_solves_and_opens_the_course(source, tmp_path, no_benchmarks):
    if source == "wheel":
        ignored = shutil.ignore_patterns(
            ".git", ".venv", "site", ".*_cache", "__pycache__", "tests"
        )
        copy = shutil.copytree(ROOT, tmp_path / "copy", ignore=ignored)
        (copy / "notebooks" / "homework-1.ipynb").write_text("{}")
        pip("wheel", "--no-deps", "--wheel-dir", tmp_path, copy)
        requirement = next(tmp_path.glob("*.whl"))
    elif (ROOT / ".git").exists():
        requirement = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("not a git checkout")
    pip("install", "--no-deps", "--target", tmp_path / "site", requirement)
    # -S hides the checkout's editable install, and the dependencies are borrowed by path.
    env = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(tmp_path / "site"), *site.getsitepackages()])
    }
    command = [sys.executable, "-S", "-m", "dpsokit"]

    solved = subprocess.run(
        [*command, "solve", "--json"], cwd=tmp_path, env=env, capture_output=True
    )
    assert json.loads(solved.stdout)["cost"] == dk.reference(dk.load("workshop")).cost
    assert (tmp_path / "site" / "dpsokit" / "data" / "results" / "dpso.csv").exists()
    assert not any(b"BEGIN SOLUTION" in p.read_bytes() for p in tmp_path.glob("site/**/*.ipynb"))

    mine = tmp_path / "dpsokit-course" / "03-the-sequence-metric.ipynb"
    mine.parent.mkdir()
    mine.write_text("my work")
    with running_lab(tmp_path, command, env) as lab:
        listing = json.loads(lab.get("api/contents").read())["content"]
        assert lab.get("").url.split("?")[0].endswith("/lab/tree/00-start-here.ipynb")
        wait_until(lambda: f"own copy:\n  {mine.name}\n\n" in (tmp_path / "lab.log").read_text())
        with pytest.raises(OSError, match="403"):
            lab.get("api/contents", token="wrong")
    assert len(listing) == len(list(ROOT.glob("notebooks/*.ipynb"))) + (source == "wheel")
    assert mine.read_text() == "my work"


def test_our_requirements_admit_the_versions_of_colab_and_of_binder():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    ours = [Requirement(line) for line in project["dependencies"]]
    for path in ("tests/benchmarks/colab-versions.txt", "binder/requirements.txt"):
        pins = dict(re.findall(r"^([\w-]+)==(.*)", (ROOT / path).read_text(), re.MULTILINE))
        for wanted in ours:
            if wanted.marker is None and (wanted.name in pins or "binder" in path):
                assert pins[wanted.name] in wanted.specifier, (path, wanted)
