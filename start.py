"""Set up dpsokit in .venv, and open the course or run the tests. It needs only Python.

python start.py [options of `dpsokit lab`]
python start.py test [options of pytest]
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
    testing = arguments[:1] == ["test"]
    install(".[test]" if testing else ".")
    module = ["pytest", *arguments[1:]] if testing else ["dpsokit", "lab", *arguments]
    if testing and os.environ.get("DPSOKIT_DATA"):
        os.environ["DPSOKIT_DATA"] = os.path.abspath(os.environ["DPSOKIT_DATA"])
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for Jupyter or pytest to answer
    return subprocess.run([PYTHON, "-m", *module], cwd=ROOT if testing else None).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
