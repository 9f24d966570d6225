"""What a table says about itself: units, which way a matrix runs, and what a column means."""

import re
from difflib import SequenceMatcher
from typing import Any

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
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]", re.DOTALL)
_FROM = r"from|before|prev(?:ious)?|pred(?:ecessor)?|preceding|current"
_TO = r"to|after|next|succ(?:essor)?|succeeding|following"

SETUPS = re.compile(r"(?i)set[-_ ]?up|change[-_ ]?over")
# What a schedule may depend on, and our model has no place for.
NOT_MODELLED = {
    "release times": r"release|(?<!al)ready|arriv|availab|earliest|not before|^r ?[ij]?$",
    "a cost for being early": r"earliness|early (cost|penalty|weight)",
    "extra times": r"clean(?!er)|tear ?down|cool(?!ant)|(prep|preparation|delivery|transport) time",
    "an order between jobs": r"preced|predec|successor|depend|prereq|^(after|before)( jobs?)?$",
    "several machines": r"^(machine|resource|station|work ?cent(er|re))s?( id| no| name| number)?$",
}
START = re.compile(
    r"(?i)\(?(start|initial|idle|init|begin|first|dummy|depot|origin|empty)"
    r"([ _-]?(set[ _-]?up|state|job|time))*\)?"
)


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold())


def without_remarks(header: str) -> list[str]:
    found = words(_BRACKETS.sub("", header))
    if len(found) > 1 and found[-1] in _UNIT_OF and found[-1] not in ("d", "m"):
        return found[: -2 if found[-2] == "in" else -1]
    return found


def is_unit(cell: Any) -> bool:
    return isinstance(cell, str) and "".join(words(cell)).removeprefix("in") in _UNIT_OF


def header_units(header: str) -> set[str]:
    """As in "duration (min)", "due_days" or "hours"."""
    outside = words(_BRACKETS.sub("", header))
    last = outside[-1:] if len(outside) > 1 or len("".join(outside)) > 1 else []
    inside = [w for remark in _BRACKETS.findall(header) for w in words(remark.split("/")[0])]
    return {_UNIT_OF[word] for word in last + inside if word in _UNIT_OF} | title_units(header)


def title_units(title: str) -> set[str]:
    """As in "Setups (min)" or "all times in hours", but not in "Plan for week 7"."""
    spaced = " ".join(words(title))
    said = re.findall(
        r"\b(?=(?:in|units?|times?|set ?ups?|change ?overs?) (\w\w+)\b(?! \d))", spaced
    )
    alone = [
        " ".join(words(text)) for text in re.findall(r"(?<!\w)[(\[].*?[)\]]|^\W*\w\w+\W*$", title)
    ]
    return {
        _UNIT_OF[word] for word in said + alone if word in _UNIT_OF and word not in ("week", "day")
    }


def is_mass(header: str) -> bool:
    found = words(header)
    masses = r"kgs?|kilo\w*|g|grams?|mg|t|tons?|tonnes?|lbs?|pounds?|oz"
    return found[:1] == ["weight"] and bool(re.fullmatch(f"(in )?({masses})", " ".join(found[1:])))


def says_rank(text: str) -> bool:
    """Whether a low number is said to be the more important."""
    high, low = r"(most|more|high|urgent|top|first|best|critical)", r"(low|least|less|small|last)"
    filler = r"(\W|is|means|being|the|number|value|for|goes)*"
    patterns = [
        r"\brank",
        rf"(?<![\d-])[01]{filler}{high}",
        rf"(?<![\d.])([2-9]|\d\d+){filler}{low}",
        rf"\b(low|small)(er|est)?{filler}{high}",
        rf"\b(high|larg|bigg)(er|est)?{filler}(least|less|last|lower)",
    ]
    clauses = re.split(r"[,;/]| to | - |\.\.|…", text.casefold())
    return any(re.search(pattern, clause) for pattern in patterns for clause in clauses)


def resembles_weight(header: str) -> bool:
    return any(
        word.startswith(name)
        or (word[0] == name[0] and SequenceMatcher(None, word, name).ratio() > 0.8)
        for word in words(header)
        for name in ("weight", "penalty", "priority", "importance", "urgency", "prio")
    )


def rows_come_after(corner: str, titles: list[str]) -> bool:
    """Whether a matrix says that its row is the job after, as with the corner "to \\ from"."""
    corner = corner.casefold().replace("_", " ")
    sides = [bool(re.fullmatch(_TO, w)) for w in words(corner) if re.fullmatch(f"{_FROM}|{_TO}", w)]
    link = r"s?\W*(?:(?:is|are|the|jobs?|family|families)\W+)*"
    for text in (corner, *map(str.casefold, titles)):
        if re.search(rf"\brow{link}({_FROM})\b(?!\W+col)|\b({_FROM}){link}(rows?\b|↓)", text):
            return bool(re.search(rf"\bto{link}row", text))
        if re.search(rf"\b(row{link}({_TO})\b|({_TO}){link}(rows?\b|↓)|from{link}col)", text):
            return True
    if len(set(sides)) == 2:
        return sides[0]
    if lone := re.fullmatch(
        rf"(?:(?:job|family) )?(?:({_TO})|{_FROM})(?: job| family)?",
        " ".join(without_remarks(corner)),
    ):
        return bool(lone[1])
    return any(re.fullmatch(rf"({_FROM})( job| family)?\W*", t.casefold()) for t in titles)
