"""Today's reader beside both releases', on generated tables whose right reading is known.

Usage, in a git checkout: python tests/benchmarks/tables.py [COUNT [FIRST_SEED [FOLDER]]]
It lists the tables that a release read rightly and we do not, and those that we misread. With a
folder, the tables are kept there.
"""

import csv
import json
import random
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter
from pathlib import Path

import openpyxl

ROOT = Path(__file__).resolve().parents[2]
RELEASES = {"0.1": "9d641be", "0.2": "7e1e0ed"}

# It runs under each version, and prints what became of each table.
READER = """
import json, sys, warnings
import pandas as pd
import dpsokit as dk

for case in json.load(open(sys.argv[1])):
    right = case["right"] and dk.Instance(*case["right"][1:], job_names=case["right"][0])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            sources = case["files"]
            if "frames" in case["traits"]:
                sources = [pd.read_csv(f, index_col=0 if k else None, keep_default_na=False)
                           for k, f in enumerate(sources)]
            same = dk.load(*sources, **case["options"]) == right
            outcome = ["right" if same else "misread, warned" if caught else "misread", ""]
        except dk.InputError as error:
            outcome = ["refused" if right else "right", str(error).splitlines()[0]]
        except Exception as error:
            outcome = ["crashed", repr(error)]
    print(json.dumps(outcome))
"""
SAVER = """
import json, sys
import dpsokit as dk

for case in json.load(open(sys.argv[1])):
    if sys.argv[2] in case["traits"]:
        dk.save(dk.Instance(*case["right"][1:], job_names=case["right"][0]), case["files"][0])
"""

HEADERS = {
    "name": ["name", "Job", "job_id", "Task name", "ID", "Order No", "Job Code", "project"],
    "p": ["p", "Processing Time", "duration", "proc_time", "PT", "time", "p_j", "processingTime"],
    "d": ["d", "Due Date", "due", "deadline", "DD", "d_j", "due_date", "Due dates"],
    "w": ["w", "Weight", "weights", "penalty", "priority", "w_j", "Priority (5 = high)"],
    "family": ["family", "Group", "type", "Product family"],
}
NAMES = {
    "letters": list("ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    "codes": [f"J{k}" for k in range(1, 27)],
    "from 1": [str(k) for k in range(1, 27)],
    "from 0": [str(k) for k in range(26)],
    "orders": [str(k) for k in range(1001, 1027)],
    "words": ["Café", "rye loaf", "a, b", 'bolt 5"', "x;y", "1|2|3", "Tür", "Total rebuild", "s"],
    "treacherous": ["Average", "Total", "start", "-", "0", "1.50", "from", "to", "time", "p", "d"],
}
EDGES = [" a", "a ", "A", "x\ny", "=1", "'", "7", "07", "", "1|2|3|4|5|6", "due_date", "Sum"]
TITLES = ["Plan for week 7", "Orders, March", "# exported", "Times in minutes", "Line 2; draft"]
UNITS = ["{} (min)", "{} [minutes]", "{} in minutes", "{}_min"]
STARTS = ["start", "Initial", "idle", "(start)", "Initial setup"]
LIST_HEADERS = [
    ["from", "to", "time"],
    ["From job", "To job", "Setup"],
    ["i", "j", "s"],
    ["previous", "next", "changeover"],
    ["from_sku", "to_sku", "changeover_min"],
]
FLAWS = ["blank cell", "second table", "release", "mixed units", "date", "no labels", "lost pair"]


class Case:
    """One table. `traits` says what is special about it, and `right` is None if it has a flaw."""

    def __init__(self, seed, folder):
        self.rng, self.traits, self.options = random.Random(seed), [], {}
        self.stem = folder / f"t{seed}"
        rng = self.rng
        self.n = n = rng.choice([1, 2, 3, 3, 4, 4, 5, 6, 9, 20])
        self.step = self.pick({"whole": 1, "whole ": 1, "halves": 0.5, "eighths": 0.125})
        self.p, self.d, self.w = self.some(n, 1, 12), self.some(n, -2, 60), self.some(n, 1, 5)
        self.setups, self.initial = [[0] * n for _ in range(n)], [0] * n
        self.flaw = self.pick({flaw: flaw for flaw in FLAWS}) if rng.random() < 0.1 else None
        self.files = self.saved() if not self.flaw and rng.random() < 0.12 else self.typed()

    def has(self, trait, chance):
        if self.rng.random() >= chance:
            return False
        self.traits.append(trait)
        return True

    def pick(self, choices):
        self.traits.append(self.rng.choice(list(choices)))
        return choices[self.traits[-1]]

    def some(self, count, low, high):
        parts = round(1 / self.step)
        return [self.rng.randint(low * parts, high * parts) * self.step for _ in range(count)]

    def described(self):
        right = [self.names, self.p, self.d, self.w, self.setups, self.initial]
        files = list(map(str, self.files))
        known = {"files": files, "options": self.options, "traits": self.traits}
        return known | {"right": None if self.flaw else right}

    def saved(self):
        self.pick({f"saved by {version}": None for version in [*RELEASES, "today"]})
        self.names = self.rng.sample(EDGES + NAMES["treacherous"] + NAMES["words"], self.n)
        if self.has("setups", 0.6):
            self.initial, *self.setups = (self.some(self.n, 0, 9) for _ in range(self.n + 1))
        if self.n > 1 and self.has("sums", 0.3):
            self.p[-1], self.d[-1], self.w[-1] = (sum(x[:-1]) for x in (self.p, self.d, self.w))
        return [self.stem.with_suffix(self.rng.choice([".csv", ".xlsx"]))]

    def typed(self):
        rng, n = self.rng, self.n
        pool = self.pick({kind: names for kind, names in NAMES.items() if len(names) >= n})
        self.names = rng.sample(pool, n) if pool[0] in ("Café", "Average") else pool[:n]
        if self.has("shuffled", 0.2):
            rng.shuffle(self.names)
        columns = {"name": self.names, "p": self.p, "d": self.d, "w": self.w}
        if self.has("no names", 0.12):
            self.names = NAMES["from 1"][:n]
            del columns["name"]
        if self.has("no weights", 0.3):
            self.w = [1] * n
            del columns["w"]
        self.families = None
        if self.has("families", 0.3):
            self.kinds = self.pick({"named": ["nuts", "plain", "Rye"], "numbered": ["1", "2", "3"]})
            columns["family"] = self.families = rng.choices(self.kinds, k=n)
        needs_setups = self.flaw in ("no labels", "lost pair")
        setups = self.setup_rows() if needs_setups or self.has("setups", 0.55) else None
        return self.write(self.job_rows(columns), setups)

    def job_rows(self, columns):
        rng, fields = self.rng, list(columns)
        if self.has("reordered", 0.25):
            rng.shuffle(fields)
        rows = [list(row) for row in zip(*(columns[field] for field in fields), strict=True)]
        header = [rng.choice(HEADERS[field]) for field in fields]
        if fields[0] != "name" or self.names[0][0].isdigit() or "treacherous" in self.traits:
            header = ["job" if text == "project" else text for text in header]
        times = [fields.index("p"), fields.index("d")]
        if self.flaw in ("blank cell", "date"):
            rng.choice(rows)[times[1]] = "" if self.flaw == "blank cell" else "2026-03-01"
        if not self.flaw and self.has("no header", 0.1):
            self.options["columns"] = ",".join(fields)
            if self.n > len(fields) and self.has("sideways", 0.3):
                rows = turned(rows)
            return [[self.n], *rows] if self.has("count", 0.4) else rows
        if self.flaw == "mixed units":
            header[times[0]] += " (min)"
            header[times[1]] += " (days)"
        elif self.has("units", 0.2):
            for k in times:
                header[k] = rng.choice(UNITS).format(header[k])
        elif self.has("German", 0.06):
            header[times[0]], header[times[1]] = "Dauer", "Termin"
            self.options["columns"] = "p=Dauer,d=Termin"
        if "name" in fields and self.n > 1 and self.has("totals", 0.15):
            rows.append(self.totals(columns, fields))
        if self.flaw == "release" or self.has("extra column", 0.25):
            names = (
                ["release", "AT", "r_j", "Arrival"] if self.flaw == "release" else ["note", "qty"]
            )
            header.append(rng.choice(names))
            rows = [[*row, rng.choice(["ok", ""]) if header[-1] == "note" else 7] for row in rows]
        if self.flaw == "second table":
            return [header, *rows, [], header, *rows]
        if self.has("sideways", 0.06):
            return turned([header, *rows])
        if self.n > 2 and self.has("repeated header", 0.04):
            rows.insert(2, header)
        if "mixed units" not in self.traits and self.has("row of units", 0.05):
            rows.insert(0, ["min" if k in times else "" for k in range(len(header))])
        return [header, *rows]

    def totals(self, columns, fields):
        word = self.pick({w: w for w in ["Total", "SUM", "Total:", "Total hours", "Average"]})
        row = {"name": word, "family": ""}
        only_time = self.has("only the time", 0.4)
        for field in {"p", "d", "w"} & set(fields):
            value = sum(columns[field]) / (self.n if word == "Average" else 1)
            row[field] = "" if only_time and field != "p" else round(value, 3)
        return [row[field] for field in fields]

    def setup_rows(self):
        rng = self.rng
        by_family = self.families and self.has("by family", 0.7)
        of_job = self.families if by_family else self.names
        labels = list(self.kinds if by_family else self.names)
        if self.has("unused label", 0.12):
            labels.append("0" if by_family else "99")
        if self.has("labels shuffled", 0.3):
            rng.shuffle(labels)
        time = {(a, b): self.some(1, 0, 9)[0] for a in labels for b in labels}
        if not by_family or self.has("free diagonal", 0.6):
            blank = rng.choice([0, "", "-"])
            time |= {(a, a): blank for a in labels}
        self.setups = [
            [time[a, b] if time[a, b] not in ("", "-") else 0 for b in of_job] for a in of_job
        ]
        befores = list(labels)
        if self.has("start", 0.45):
            start = rng.choice([s for s in STARTS if s not in self.names])
            if self.names == NAMES["from 1"][: self.n] and not by_family and self.has("job 0", 0.4):
                start = "0"
            befores.insert(rng.choice([0, len(labels)]), start)
            time |= {(start, b): self.some(1, 1, 9)[0] for b in labels}
            self.initial = [time[start, b] for b in of_job]
        if self.flaw in ("lost pair", "no labels") and len(set(of_job)) < 2:
            self.flaw = None
        if self.flaw == "no labels":
            return [[time[a, b] for b in labels] for a in labels]
        if self.flaw == "lost pair":
            time[tuple(rng.sample(sorted(set(of_job)), 2))] = ""
        if self.has("list", 0.35):
            header = rng.choice(LIST_HEADERS[2:] if by_family else LIST_HEADERS)
            rows = [[*pair, value] for pair, value in time.items() if value not in ("", "-")]
            return [header, *rng.sample(rows, len(rows))]
        rows = [["", *labels], *([a, *(time[a, b] for b in labels)] for a in befores)]
        if self.has("turned", 0.15):
            rows = turned(rows)
            rows[0][0] = rng.choice(["to \\ from", "Next / Previous", "To", "from → to ↓"])
        else:
            corners = [
                "",
                "",
                "from \\ to",
                "From",
                "Setup (min)",
                "family" if by_family else "job",
            ]
            rows[0][0] = rng.choice(corners)
        return rows

    def write(self, jobs, setups):
        tables = [jobs, setups] if setups else [jobs]
        # A frame's index names the jobs unless a header does.
        odd = {"no header", "sideways", "row of units", "repeated header", "no names"}
        is_plain = not odd & {*self.traits} and "project" not in jobs[0]
        as_frames = is_plain and not self.flaw and self.has("frames", 0.08)
        if not as_frames and self.has("title", 0.2):
            tables = [[[self.rng.choice(TITLES)], [], *table] for table in tables]
        if not as_frames and "no header" not in self.traits and self.has("margin", 0.08):
            tables = [[["", *row] for row in table] for table in tables]
        if not as_frames and self.has("workbook", 0.2):
            return [self.workbook(tables)]
        marks = {"commas": ",", "semicolons": ";", "tabs": "\t", "bars": "|", "spaces": " "}
        mark = "," if as_frames else self.pick(marks)
        decimal = "," if mark in ";\t" and self.has("decimal commas", 0.6) else "."
        encodings = {name: name for name in ["utf-8", "utf-8-sig", "utf-16", "cp1252"]}
        encoding = "utf-8" if as_frames or "turned" in self.traits else self.pick(encodings)
        paths = [Path(f"{self.stem}{end}.csv") for end in ("", "-times")[: len(tables)]]
        for path, table in zip(paths, tables, strict=True):
            with path.open("w", encoding=encoding, newline="") as file:
                rows = ([spelt(cell, decimal) for cell in row] for row in table)
                csv.writer(file, delimiter=mark).writerows(rows)
        return paths

    def workbook(self, tables):
        book = openpyxl.Workbook()
        book.remove(book.active)
        titles = self.pick({"titled": ["Jobs", "Setups"], "untitled": ["Sheet1", "Sheet2"]})
        for title, table in zip(titles, tables, strict=False):
            sheet = book.create_sheet(title)
            for row in table:
                sheet.append([int(c) if str(c).isdecimal() else c for c in row])
        if self.has("notes", 0.2):
            book.create_sheet("Notes").append(["Ask Ann about week", 7])
        book.save(path := self.stem.with_suffix(".xlsx"))
        return path


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def spelt(cell, decimal):
    return cell if isinstance(cell, str) else f"{cell:.10g}".replace(".", decimal)


def unpacked(commit, folder):
    subprocess.run(["git", "archive", "-o", f"{folder}.tar", commit], cwd=ROOT, check=True)
    with tarfile.open(f"{folder}.tar") as archive:
        archive.extractall(folder, filter="data")
    return folder


def compare(seeds, folder):
    homes = {version: unpacked(commit, folder / version) for version, commit in RELEASES.items()}
    homes["today"] = ROOT
    cases = [Case(seed, folder).described() for seed in seeds]
    (listing := folder / "cases.json").write_text(json.dumps(cases))
    for version, home in homes.items():
        command = [sys.executable, "-c", SAVER, listing, f"saved by {version}"]
        subprocess.run(command, cwd=home, check=True)
    outcomes = {}
    for version, home in homes.items():
        lines = subprocess.check_output([sys.executable, "-c", READER, listing], cwd=home)
        outcomes[version] = list(map(json.loads, lines.splitlines()))
        print(version, dict(Counter(outcome for outcome, _ in outcomes[version])))
    for k, (seed, case) in enumerate(zip(seeds, cases, strict=True)):
        outcome, message = outcomes["today"][k]
        were_right = [v for v in RELEASES if outcomes[v][k][0] == "right" and case["right"]]
        if outcome not in ("right", "refused") or (outcome == "refused" and were_right):
            print(
                f"{seed}: {outcome}; right in {were_right}; {', '.join(case['traits'])}. {message}"
            )


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 5000
    first = int(sys.argv[2]) if sys.argv[2:] else 0
    with tempfile.TemporaryDirectory() as name:
        compare(range(first, first + count), Path(sys.argv[3] if sys.argv[3:] else name).resolve())
