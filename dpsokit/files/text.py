"""Opening a user's text file, however it was saved."""

import codecs
import re
from pathlib import Path
from typing import TextIO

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
            f"{path.name} holds {size / 2**20:,.0f} MB, which is too large (the limit is "
            f"{megabytes} MB, and an instance has up to 2,000 jobs)."
        )


def unicode_encoding(head: bytes) -> str:
    """The Unicode encoding that a file's first bytes point to."""
    head = head[:200]
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8-sig"


def find_encoding(path: Path, content: bytes, code_page: str | None) -> tuple[str, str | None]:
    """The encoding and its code page, which is None for Unicode and guessed unless given."""
    try:
        content.decode(encoding := unicode_encoding(content))
        return encoding, None
    except UnicodeDecodeError:
        code_page = code_page or _guess_code_page(content)
    try:
        content.decode(code_page)
        return code_page, code_page
    except (UnicodeDecodeError, LookupError) as error:
        raise InputError(
            f"{path.name} cannot be read as {code_page} text ({error}). Save it as CSV UTF-8 or "
            "xlsx, or name its encoding."
        ) from None


def without_stray_bytes(content: bytes) -> bytes:
    """Repair a UTF-8 file into which a few letters of Windows-1252 were pasted."""
    if content.isascii() or b"\0" in content[:200] or len(content) > 2**24:
        return content
    text = content.decode(errors="surrogateescape")
    strays, letters = (len(re.findall(kind, text)) for kind in ("[\udc80-\udcff]", "[\xa0-\ud7ff]"))
    if not 0 < 3 * strays <= letters:
        return content
    return re.sub(
        "[\udc80-\udcff]",
        lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"),
        text,
    ).encode()


def open_text(path: Path) -> TextIO:
    """For formats that are all ASCII, where a stray byte can be left to the parser."""
    with path.open("rb") as file:
        return path.open(encoding=unicode_encoding(file.read(200)), errors="replace")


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
