import os
import subprocess
import sys
from pathlib import Path


def test_the_kernels_stay_inside_their_arrays(tmp_path):
    checked = os.environ | {
        "NUMBA_BOUNDSCHECK": "1",
        "NUMBA_OPT": "1",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-n0",
        Path(__file__).with_name("test_twins.py"),
    ]
    run = subprocess.run(command, env=checked, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-3000:]
