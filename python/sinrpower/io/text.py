"""Decodes text files, however they were saved."""

import codecs
import re

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 949, 950)),
    "gb18030",
]


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with plain line ends. A guessed code page is added to `notes`."""
    encoding = encoding or _marked_encoding(content) or _guessed_encoding(content, notes)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise ValueError(f"`encoding` is {encoding!r}, which is not a text encoding") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not {encoding} text; give `encoding`") from None
    # Files joined end to end have marks inside, and DOS tools end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise ValueError("is not a text file, nor .xlsx, .npy, .npz or .mat")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16, every other byte of digits and punctuation is zero.
    start = content[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "latin-1" if b"\0" in start else None
    return "utf-8"


def _guessed_encoding(content: bytes, notes: list[str]) -> str:
    from charset_normalizer import from_bytes

    # Numbers say nothing of the language, so judge by the words that are not ASCII.
    fields = re.findall(rb'[^\n\r\t,;"]+', content[:1_000_000])
    words = b" ".join([field for field in dict.fromkeys(fields) if not field.isascii()][:500])
    encoding = "cp1252"
    if not _looks_western(words):
        best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
        encoding = encoding if best is None else best.encoding
    notes.append(
        f"The file is not Unicode and was read as {encoding}; if names look wrong, give `encoding`."
    )
    return encoding


def _looks_western(words: bytes) -> bool:
    """Detectors need more text than a few names, and Western Europe's page is the commonest."""
    text = words.decode("cp1252", errors="replace")
    return not re.search(r"\ufffd|[\xc0-\xff]{3}|[\xa1-\xbf][^\0-\x7f]|[a-z][\xa1-\xbf][a-z]", text)
