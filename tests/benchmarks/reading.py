"""Reading the setups of 2,000 jobs, beside pandas, in CPU time (Linux).

Usage: python tests/benchmarks/reading.py
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

N = 2000
PROBE = """
import re, time, pandas as pd, dpsokit as dk
began = time.process_time()
try:
    {}
except dk.InputError as error:
    assert "It needs from 1 to 2,000" in str(error), error
seconds = time.process_time() - began
print(seconds, int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024)
"""


def measure(code, folder):
    output = subprocess.check_output([sys.executable, "-c", PROBE.format(code)], cwd=folder)
    return tuple(map(float, output.split()))


with tempfile.TemporaryDirectory() as name:
    folder, names = Path(name), [f"J{k}" for k in range(1, N + 1)]
    pd.DataFrame({"job": names, "p": 5, "d": 100}).to_csv(folder / "jobs.csv", index=False)
    matrix = pd.DataFrame(np.random.default_rng(1).uniform(0, 99, (N, N)), names, names)
    matrix.round(2).to_csv(folder / "matrix.csv")
    matrix.round(6).to_csv(folder / "commas.csv", sep=";", decimal=",")
    listed = matrix.round(2).stack().rename_axis(["from", "to"]).rename("time")
    listed.to_csv(folder / "list.csv")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("setups")
    for row in [["", *names], *matrix.round(2).itertuples()]:
        sheet.append(row)
    book.save(folder / "matrix.xlsx")
    (folder / "many.csv").write_text("job,p,d\n" + "J123456,12.5,100.25\n" * 750_000)

    for file, theirs in {
        "matrix.csv": "pd.read_csv('matrix.csv')",
        "commas.csv": "pd.read_csv('commas.csv', sep=';', decimal=',')",
        "list.csv": "pd.read_csv('list.csv')",
        "matrix.xlsx": "pd.read_excel('matrix.xlsx', engine='calamine')",
        "many.csv": "pd.read_csv('many.csv')",
    }.items():
        ours = "dk.load('many.csv')" if file == "many.csv" else f"dk.load('jobs.csv', '{file}')"
        pairs = [(measure(ours, folder), measure(theirs, folder)) for _ in range(3)]
        (seconds, memory), (others, _) = sorted(pairs, key=lambda p: p[0][0] / p[1][0])[1]
        size = (folder / file).stat().st_size / 1e6
        print(
            f"{file} ({size:.0f} MB): {seconds:.2f} s against {others:.2f} s, "
            f"ratio {seconds / others:.1f}; peak {memory:.0f} MB"
        )
