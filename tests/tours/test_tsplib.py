import itertools
import json

import numpy as np
import pandas as pd
import pytest
from support import ROOT, cli

import dpsokit as dk
from dpsokit import campaign
from dpsokit.catalogue import download
from dpsokit.catalogue.names import SUITES

SQUARE = (ROOT / "tests" / "files" / "cases" / "square4.tsp").read_text()


@pytest.fixture
def load(tmp_path):
    def load(text, name="a.tsp", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding, newline="")
        return dk.load(tmp_path / name)

    return load


def test_each_published_optimal_tour_has_its_published_length(benchmarks):
    optima = dict(map(str.split, (benchmarks / "tsplib" / "optima.txt").read_text().splitlines()))
    assert {name: str(dk.reference(dk.load(name)).cost) for name in SUITES["tsplib"]} == optima
    files = list((benchmarks / "tsplib").glob("*.opt.tour"))
    assert len(files) == 13
    for file in files:
        name, order = file.name.split(".")[0], file.read_text().split("TOUR_SECTION")[1]
        assert dk.load(name).cost(map(int, order.split("-1")[0].split())) == int(optima[name])


@pytest.mark.parametrize("name", ["burma14", "br17", "ry48p", "ftv70", "si175"])
def test_the_optima_of_the_other_layouts_are_reached_and_not_beaten(name, benchmarks):
    tour = dk.load(name)
    result = dk.solve(tour, algorithm="aco", evaluations=5_000_000, seed=1)
    assert 1 <= result.cost / dk.reference(tour).cost < 1.005


def test_ants_alone_come_within_4_per_cent(benchmarks):
    ants = {"algorithm": "aco", "rho": 0.1, "local_search": "none", "evaluations": 10_000}
    runs = campaign.run(["eil51", "berlin52", "kroA100", "ch130"], ants, runs=5, progress=False)
    assert campaign.report(runs).summary["mean_run_deviation"][0] <= 4


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (SQUARE, {}),
        (SQUARE, {"name": "square.txt", "encoding": "utf-16"}),
        (SQUARE.replace("\n", "\r\n").replace(": ", " : "), {"encoding": "utf-8-sig"}),
        (SQUARE.replace("\n", "\r").replace("EOF", ""), {}),
        (SQUARE.replace("1 0 0\n2 0 10", "2\t0 1.0e1\n\n 1 0.0 0"), {}),
        ("COMMENT: Grötschel, TYPE: CVRP\n" + SQUARE + "a note", {"encoding": "latin-1"}),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_a_square_however_it_was_saved(load, text, options):
    tour = load(text, **options)
    assert (tour.cost([1, 2, 3, 4]), tour.cost([1, 3, 2, 4])) == (40, 48)


@pytest.mark.parametrize(("rule", "diagonal"), [("CEIL_2D", 15), ("ATT", 5)])
def test_rules_of_rounding(load, rule, diagonal):
    assert load(SQUARE.replace("EUC_2D", rule)).distances[0, 2] == diagonal


@pytest.mark.parametrize(
    ("side", "diagonal", "way"),
    list(itertools.product(["UPPER", "LOWER"], ["", "_DIAG"], ["ROW", "COL"])),
)
def test_every_triangular_layout(load, side, diagonal, way):
    table = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
    cells = [(i, j) if way == "ROW" else (j, i) for i in range(4) for j in range(4)]
    listed = [(i, j) for i, j in cells if (i == j and diagonal) or (i < j, i > j)[side == "LOWER"]]
    text = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {side}{diagonal}_{way}\n"
    numbers = " ".join(str(table[cell]) for cell in listed)
    assert (load(f"{text}EDGE_WEIGHT_SECTION\n{numbers}").distances == table).all()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("TYPE: TSP", "TYPE: CVRP", "TYPE is CVRP"),
        ("TYPE: TSP", "TYPE: TOUR", "TYPE is TOUR"),
        ("EUC_2D", "MAN_2D", "EDGE_WEIGHT_TYPE is MAN_2D"),
        ("EUC_2D", "EXPLICIT", "EDGE_WEIGHT_FORMAT is missing"),
        ("DIMENSION: 4", "DIMENSION: 85900", "2,000 cities, not 85,900"),
        ("DIMENSION: 4", "", "DIMENSION"),
        ("4 10 0\n", "", "should have 12 numbers, not 9"),
        ("4 10 0", "3 10 0", "same number"),
        ("4 10 0", "4 10,5 0", "damaged.*10,5"),
        ("4 10 0", "4 nan 0", "pairs"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n-1", "FIXED_EDGES_SECTION"),
    ],
)
def test_other_files_are_refused_by_name(load, old, new, cause):
    with pytest.raises(dk.InputError, match=rf"a\.tsp: .*{cause}"):
        load(SQUARE.replace(old, new))


def test_a_download_comes_from_its_own_repository(monkeypatch):
    monkeypatch.delenv("DPSOKIT_URL", raising=False)
    assert download.address_of("tsplib/br17.atsp").endswith("c54/TSPLIB95/atsp/br17.atsp")
    assert download.address_of("wt/wt40.txt").endswith("f58/wt/wt40.txt")


@pytest.mark.parametrize("name", ["berlin52", "br17"])
def test_the_command_draws_and_lists_the_answer(benchmarks, tmp_path, name):
    flags = "--evaluations", 500_000, "--seed", 1, "--out", "t.png", "--out", "t.csv"
    said = cli("solve", name, *flags, cwd=tmp_path)
    assert "gap to the optimum" in said.stdout and "blocks" not in said.stderr
    answer = json.loads(cli("solve", name, *flags, "--json", cwd=tmp_path).stdout)
    table = pd.read_csv(tmp_path / "t.csv")
    assert table["city"].tolist() == answer["sequence"]
    assert table["distance_to_next"].sum() == answer["cost"] == answer["reference"]
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")


def test_a_folder_of_tours_and_instances_is_one_campaign(tmp_path):
    (tmp_path / "square.tsp").write_text(SQUARE)
    dk.save(dk.load("paint"), tmp_path / "paint.csv")
    flags = "--algorithm", "aco", "--iterations", 2, "--runs", 2, "--history", "--out", "r.csv"
    for _ in range(2):
        assert "All 4 runs" in cli("bench", ".", *flags, cwd=tmp_path).stdout
    runs = campaign.read(tmp_path / "r.csv")
    assert sorted(runs["local_search"]) == ["links", "links", "paper", "paper"]
    assert runs["configuration"].nunique() == 1 and runs["improvements"].str.startswith("[[").all()
