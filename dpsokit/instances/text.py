"""Opening a user's text file, however it was saved."""

import codecs
import re
from pathlib import Path

from ..errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def check_file_size(path: Path, size: int, megabytes: int) -> None:
    if size > megabytes * 2**20:
        raise InputError(
            f"{path.name} holds {size / 2**20:,.0f} MB, too large for an instance of up to 2,000 "
            f"jobs (the limit is {megabytes} MB)."
        )


def unicode_encoding(path: Path) -> str:
    """The Unicode encoding that the first bytes point to."""
    with path.open("rb") as file:
        head = file.read(200)
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8-sig"


def decode(path: Path, code_page: str | None) -> tuple[str, str | None]:
    """The text, and the legacy code page (the one given, or a guess) if it was not Unicode."""
    content = path.read_bytes()
    try:
        return content.decode(unicode_encoding(path)), None
    except UnicodeDecodeError:
        code_page = code_page or _guess_code_page(content)
    try:
        return content.decode(code_page), code_page
    except (UnicodeDecodeError, LookupError) as error:
        raise InputError(
            f"{path.name} cannot be read as {code_page} text ({error}). Save it as CSV UTF-8 or "
            "xlsx, or name its encoding."
        ) from None


def _guess_code_page(content: bytes) -> str:
    # Detectors do badly on a few accents, so Western Europe is assumed unless whole words are
    # outside ASCII, or its code page would put a symbol such as ³ in the middle of a word.
    words = re.findall(rb"[\w\x80-\xff]*[\x80-\xff][\w\x80-\xff]*", content[:100_000])
    sample = b" ".join(words)
    if re.search(rb"[\x80-\xff]{4}", sample):
        import charset_normalizer

        pages = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
        if best := charset_normalizer.from_bytes(sample, cp_isolation=pages).best():
            return best.encoding
    polish_or_czech = rb"[\x8d\x8f\x9d]|[\xa3\xa5\xaf\xb3\xb9\xbe][A-Za-z\xc0-\xff]"
    return "cp1250" if re.search(polish_or_czech, sample) else "cp1252"
