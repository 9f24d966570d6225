"""What headers and titles say beside a column's name: units, and which way a matrix runs."""

import re

_UNITS = {
    "milliseconds": "ms millisecond milliseconds",
    "seconds": "s sec secs second seconds",
    "minutes": "m min mins minute minutes minuten minutos",
    "hours": "h hr hrs hour hours std stunden heures horas",
    "shifts": "shifts",
    "days": "d day days workdays tage jours dias",
    "weeks": "wk wks week weeks",
    "months": "month months",
}
UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
FROM = r"(from|before|prev|previous|pred|predecessor|preceding|current)"
TO = r"(to|after|next|succ|successor|succeeding|following)"
SETUPS = re.compile(r"(?i)set[-_ ]?up|change[-_ ]?over")
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]", re.DOTALL)


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold())


def without_remarks(header: str) -> str:
    """Its words, without a unit and anything in brackets."""
    units = "|".join(UNIT_OF.keys() - {"d", "m"})
    return re.sub(f"( in)? ({units})$", "", " ".join(words(_BRACKETS.sub("", header))))


def header_units(header: str) -> set[str]:
    """As in "duration (min)", "due_days" or "hours". A lone "d" is a symbol."""
    said = re.findall(r"(?<=.)\b\w$|\w\w+$", " ".join(words(_BRACKETS.sub("", header))))
    for remark in _BRACKETS.findall(header):
        said += words(remark.split("/")[0])
    return {UNIT_OF[word] for word in said if word in UNIT_OF} | title_units([header])


def title_units(titles: list[str]) -> set[str]:
    """As in "Setups (min)" or "all times in hours", but not in "Plan for week 7"."""
    lead = r"^(?=\w+\W*$)|(?<!\w)[(\[]|\b(?:in|units?|times?|set ?ups?|change ?overs?)\W+"
    text = "\n".join(titles).casefold().replace("_", " ")
    said = re.findall(rf"(?m)(?=(?:{lead})(\w\w+)\b(?! \d))", text)
    return {UNIT_OF[word] for word in set(said) - {"week", "day"} if word in UNIT_OF}


def rows_come_after(corner: str, titles: list[str]) -> bool:
    """Whether a matrix says that its row is the job after, as with the corner "to \\ from"."""
    link = r"s?\W*((is|are|the|jobs?|family|families)\W+)*"
    for text in (corner, *titles):
        text = text.casefold().replace("_", " ")
        if re.search(rf"\brow{link}{FROM}\b(?!\W+col)|\b{FROM}{link}(rows?\b|↓)", text):
            return bool(re.search(rf"\bto{link}row", text))
        if re.search(rf"\b(row{link}{TO}\b|{TO}{link}(rows?\b|↓)|from{link}col)", text):
            return True
    corner = re.sub(r" ?\b(job|family)\b ?", " ", " ".join(words(corner))).strip()
    if re.search(rf"\b{FROM}\b.*\b{TO}\b", corner) or re.fullmatch(FROM, without_remarks(corner)):
        return False
    if re.search(rf"\b{TO}\b.*\b{FROM}\b", corner) or re.fullmatch(TO, without_remarks(corner)):
        return True
    return any(re.fullmatch(rf"(?i){FROM}( job| family)?\W*", title) for title in titles)
