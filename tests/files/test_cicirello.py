import pytest

import dpsokit as dk

INSTANCE = dk.generate(4, seed=2)


@pytest.fixture
def path(tmp_path):
    dk.save(INSTANCE, tmp_path / "small.instance")
    return tmp_path / "small.instance"


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: (text + "\n \n\n").encode(),
        lambda text: text.replace("\t", "  ").rstrip().encode(),
        lambda text: text.replace("End Gen", "Tau: 0.6\nEnd Gen").encode(),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(path, resave):
    path.write_bytes(resave(path.read_text()))
    assert dk.load(path) == INSTANCE


def test_a_file_cut_anywhere_is_refused(path):
    text = path.read_text().rstrip()
    for length in range(len(text)):
        path.write_text(text[:length])
        with pytest.raises(dk.InputError, match=r"small\.instance"):
            dk.load(path)


@pytest.mark.parametrize(
    ("start", "line", "cause"),
    [
        ("1\t2\t", "", "1 setups are missing, the first from 1 to 2"),
        ("1\t2\t", "1 2 -5", "line 3.: the setup '1 2 -5' has a negative time"),
        ("1\t2\t", "1 2 nan", "three whole numbers"),
        ("1\t2\t", "1 9 5", "outside 0 to 3"),
        ("1\t2\t", "1 2 5\n1 2 6", "given twice"),
        ("Problem Size", "Problem Size: 1000000000", "2,000 jobs"),
        ("Weights", "7\nWeights:", "expected 'Weights:'"),
    ],
)
def test_a_faulty_line_is_named(path, start, line, cause):
    lines = path.read_text().splitlines()
    path.write_text("\n".join(line if old.startswith(start) else old for old in lines))
    with pytest.raises(dk.InputError, match=cause):
        dk.load(path)


def test_a_file_far_too_large_is_refused_unread(path):
    with path.open("r+b") as file:
        file.truncate(200 * 2**20)
    with pytest.raises(dk.InputError, match="too large"):
        dk.load(path)


def test_a_refused_save_leaves_the_old_file(path):
    with pytest.raises(dk.InputError, match="only whole numbers"):
        dk.save(dk.Instance([0.5], [1]), path)
    assert dk.load(path) == INSTANCE
    assert list(path.parent.iterdir()) == [path]
