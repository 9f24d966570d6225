"""Opening a user's text file, however it was saved."""

import codecs
import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

from ..errors import InputError


def check_file_size(path: Path, size: int, megabytes: int) -> None:
    if size > megabytes * 2**20:
        raise InputError(f"{path.name} is too large: it holds over {megabytes} MB.")


def _unicode_encoding(content: bytes) -> str:
    """The Unicode encoding that a file's first bytes point to."""
    head = content[:200]
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head.count(0) > len(head) / 5 and not head.startswith(codecs.BOM_UTF8):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8-sig"


def decoded(
    path: Path, content: bytes, page: str | None
) -> tuple[Callable[[], TextIO], str | None]:
    """A function that opens the text; and its code page, which is None for Unicode."""
    content = content if page else _without_stray_bytes(content)
    encoding = _unicode_encoding(content)
    try:
        content.decode(encoding)
        page = None
    except UnicodeDecodeError:
        encoding = page = page or _guess_code_page(content)
        try:
            content.decode(page)
        except (UnicodeDecodeError, LookupError) as error:
            advice = "Save it as CSV UTF-8 or xlsx, or name its encoding."
            raise InputError(f"{path.name} is not {page} text ({error}). {advice}") from None
    return lambda: io.TextIOWrapper(io.BytesIO(content), encoding, newline=""), page


def _without_stray_bytes(content: bytes) -> bytes:
    """Repair a UTF-8 file into which a few letters of Windows-1252 were pasted."""
    if content.isascii() or b"\0" in content[:200] or len(content) > 2**24:
        return content
    text = content.decode(errors="surrogateescape")
    if 3 * len(re.findall("[\udc80-\udcff]", text)) > len(re.findall("[\xa0-\ud7ff]", text)):
        return content
    letters = bytes(range(128, 256)).decode("cp1252", "replace")
    return text.translate(dict(enumerate(letters, start=0xDC80))).encode()


def open_text(path: Path) -> TextIO:
    """For formats that are all ASCII, where a stray byte can be left to the parser."""
    with path.open("rb") as file:
        return path.open(encoding=_unicode_encoding(file.read(200)), errors="replace")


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
