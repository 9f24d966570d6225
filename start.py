"""Set up dpsokit in .venv, and run one of its tasks. It needs only Python.

python start.py              open the course; other options go to `dpsokit lab`
python start.py demo         open a page of panels, with no code
python start.py test         run the tests; other options go to pytest
python start.py site         build the lessons and the manual into site/
python start.py assignments  make the students' copies, in assignments/release/
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SPHINX = ["sphinx", "--fail-on-warning", "--fresh-env", "--quiet", "--conf-dir", "docs"]

# What each task installs, the module that it runs, and the folder that it runs in.
TASKS = {
    "lab": (".", ["dpsokit", "lab"], None),
    "demo": (".", ["dpsokit", "demo"], None),
    "test": (".[test]", ["pytest"], ROOT),
    "site": (".[site]", [*SPHINX, ".", "site"], ROOT),
    "assignments": (".[marking]", ["nbgrader", "generate_assignment", "*"], ROOT / "assignments"),
}


def install(requirement: str) -> None:
    """Install the checkout, unless that was done since pyproject.toml last changed."""
    recipe = f"{ROOT} {requirement}".encode() + (ROOT / "pyproject.toml").read_bytes()
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(recipe).hexdigest()[:12]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Installing into .venv. The first time, this takes a few minutes.", flush=True)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        subprocess.run(
            [PYTHON, "-m", "pip", "install", "-q", "-e", requirement], cwd=ROOT, check=True
        )
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"The installation failed: {error}\nDebian and Ubuntu need the package python3-venv."
        )
    stamp.touch()


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"dpsokit needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    task = arguments.pop(0) if arguments and arguments[0] in TASKS else "lab"
    requirement, module, folder = TASKS[task]
    install(requirement)
    if os.environ.get("DPSOKIT_DATA"):
        os.environ["DPSOKIT_DATA"] = os.path.abspath(os.environ["DPSOKIT_DATA"])
    # nbgrader calls a program of its own environment by name.
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), *os.get_exec_path()])
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the task to answer
    status = subprocess.run([PYTHON, "-m", *module, *arguments], cwd=folder).returncode
    if task == "site" and status == 0:
        print(f"Open {ROOT / 'site' / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
