"""Finding rows of totals. If only the label or only the numbers suggest one, we ask the user."""

import math
import re

from .cells import Numbers, parse
from .headers import NUMERIC, SAVED_HEADER, Header
from .remarks import without_remarks
from .sheets import Row, Sheet, label

_SUMMARY = r"(grand |sub ?)?(totals?|sum|average|mean|summe|gesamt|σ)"


def names_a_total(text: str) -> bool:
    return bool(re.fullmatch(f"{_SUMMARY}( (time|jobs|all))?", " ".join(without_remarks(text))))


def total_rows(sheet: Sheet, header: Header, rows: list[Row], numbers: Numbers) -> list[Row]:
    def peek(cell: object) -> float:
        value, kind = parse(cell)
        return math.nan if value is None else float(value) * (numbers.factors[kind] or 1)

    fields = [field for field in header.columns if field in NUMERIC]
    columns = {field: [peek(header.take(row, field)) for row in rows] for field in fields}
    times, dues, since = columns["processing time"], columns["due date"], 0
    ours = header.cells == SAVED_HEADER  # a saved instance may have a job called Total
    jobs, totals = list[int](), []
    for k, row in enumerate(rows):
        name = header.take(row, "name") if "name" in header.columns else ""
        labels = [label(cell) for cell in ([name] if name else row[1])]
        texts = [" ".join(without_remarks(text)) for text in labels]
        doubt = any(map(names_a_total, labels))
        if any(re.search(rf"\b{_SUMMARY}\b", text) for text in texts):
            groups = [times[j] for j in jobs], times[since:k], times[k + 1 :] if doubt else []
            adds_up = any(_adds_up(times[k], group, or_mean=doubt) for group in groups)
            if ours or not doubt:  # "Total rebuild" may happen to take as long as the rest
                adds_up &= (
                    math.isnan(dues[k])
                    or _adds_up(dues[k], [dues[j] for j in jobs])
                    or (doubt and k == len(rows) - 1 > 1 and _ends_alike(columns["weight"], times))
                )
            if adds_up or (doubt and header.take(row, "due date") == ""):
                totals.append(row)
                since = k + 1
                continue
            doubt |= k == len(rows) - 1 > 1 and _adds_up(times[k], times[:k])
        elif k == len(rows) - 1 > 2:
            doubt = all(last and _adds_up(last, above) for *above, last in columns.values())
        if doubt and not ours:
            raise sheet.error(
                row[0],
                "this could be a job, or a row of totals. If it is totals, delete or ignore it. "
                "If it is a job, move it up and give it a name that does not sound like totals.",
            )
        jobs.append(k)
    return totals


def _ends_alike(weights: list[float], times: list[float]) -> bool:
    """Whether the last weight is blank, or is the same kind of summary as the last time."""
    is_sum = _adds_up(times[-1], times[:-1])
    return math.isnan(weights[-1]) or _adds_up(weights[-1], weights[:-1], or_mean=not is_sum)


def _adds_up(total: float, parts: list[float], or_mean: bool = False) -> bool:
    """Cells may be rounded as they were shown, and the total worked out before that."""
    if not parts or not all(map(math.isfinite, (total, *parts))):
        return False
    decimals = max(len(f"{value:.9f}".rstrip("0").partition(".")[2]) for value in (total, *parts))
    slack = (len(parts) + 1) / 2 * 10.0**-decimals if decimals else 0
    mean = or_mean and abs(sum(parts) / len(parts) - total) <= slack / len(parts) and len(parts) > 1
    return abs(sum(parts) - total) <= slack or mean
