"""Our control: the local search with no swarm around it."""

from dpsokit.engine.run import Populations, Run


def ils(run: "Run", m: int = 120) -> "Populations":
    """Iterated local search: improve the best start, again and again.

    Args:
        m: The number of starts to choose from.
    """
    run.costs(run.starts(m))
    x = run.best
    while True:
        yield [x]
        x = run.improve(x)
