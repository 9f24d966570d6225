"""The static site, built as `python start.py site` builds it."""

import runpy
import shutil
import subprocess
import sys

import pytest
from support import ROOT

import dpsokit as dk

pytestmark = pytest.mark.install


def test_the_site_has_every_page_and_a_broken_link_fails_it(tmp_path):
    ignored = shutil.ignore_patterns(".*", "__pycache__", "site", "tests", "results")
    copy = shutil.copytree(ROOT, tmp_path / "copy", ignore=ignored)
    command = [sys.executable, "-m", *runpy.run_path(ROOT / "start.py")["TASKS"]["site"][1]]
    run = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr

    pages = {
        path.relative_to(copy / "site").as_posix(): path.read_text(encoding="utf-8")
        for path in (copy / "site").rglob("*.html")
    }
    lessons = [f"notebooks/{path.stem}.html" for path in ROOT.glob("notebooks/[0-9]*.ipynb")]
    assert all(name in pages["index.html"] and "<img" in pages[name] for name in lessons)
    assert all(f'id="dpsokit.{n}"' in pages["docs/reference.html"] for n in ("solve", "Run.cost"))
    assert dk.solve.__doc__.split(".")[0] in pages["docs/reference.html"]
    assert "pheromon" in (copy / "site" / "searchindex.js").read_text(encoding="utf-8")
    assert not [name for name, page in pages.items() if 'src="http' in page or "HIDDEN" in page]

    with (copy / "README.md").open("a") as readme:
        readme.write("\n[a](docs/gone.md) [b](docs/files.md#gone)\n")
    command.remove("--fresh-env")  # only the README is read again
    run = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    assert run.returncode != 0 and run.stderr.count("gone") == 2, run.stderr
