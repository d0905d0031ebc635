"""From a file's bytes to its text, whatever saved it."""

import codecs
import re

from ..records.problems import InputError
from .limits import MAX_BYTES, MAX_ROWS, MAX_ROWS_WITH_BLANKS, MEGABYTE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = (
    (b"\xd0\xcf\x11\xe0", "file_old_excel"),
    (b"PK\x03\x04", "file_not_text"),
    (b"%PDF-", "file_not_text"),
    (b"\x1f\x8b", "file_not_text"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_SAMPLE = 4096

_ASCII = {chr(code) for code in range(128)}
_FRENCH = _ASCII | set("àâçéèêëîïôùûüœÀÂÇÉÈÊÎÔ°’«»\xa0")
_WESTERN = _FRENCH | {chr(code) for code in range(0xC0, 0x100)} | set("Œ‘“”–—…€µ±²³º½•·§©®")
# Another script, or a capital or a sign in the middle of a word.
_GARBLED = re.compile("[À-ÿ]{4}|[A-Za-z][À-ÖØ-Þ“”•][a-z]")
# Windows, then what Excel's "CSV (Macintosh)" and "CSV (MS-DOS)" write in western Europe.
_CODE_PAGES = (("cp1252", _WESTERN), ("mac_roman", _FRENCH), ("cp850", _FRENCH))


def check_size(content: bytes) -> None:
    if len(content) > MAX_BYTES:
        raise InputError("file_too_large", maximum=MAX_BYTES // MEGABYTE)


def decode_text(content: bytes, encoding: str | None = None) -> str:
    """The text, without its byte-order mark. Raises `InputError` if it is empty or not text."""
    check_size(content)
    for signature, code in _SIGNATURES:
        if content.startswith(signature):
            raise InputError(code)
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_ROWS_WITH_BLANKS:
        raise InputError("file_too_many_rows", maximum=MAX_ROWS)
    encoding = encoding or _wide_encoding(content)
    text = _decode_as(content, encoding) if encoding else _decode_narrow(content)
    # DOS ended files with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _CONTROL.search(text, 0, _SAMPLE):
        raise InputError("file_not_text")
    if not text or text.isspace():
        raise InputError("file_empty")
    return text


def text_if_any(content: bytes, encoding: str | None = None) -> str:
    """For a look at a file's shape: empty where `decode_text` would refuse it."""
    try:
        return decode_text(content, encoding)
    except InputError:
        return ""


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte beside each Latin letter and digit.
    sample = content[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except (LookupError, ValueError):
        raise InputError("file_not_in_encoding", encoding=encoding[:40]) from None


def _decode_narrow(content: bytes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        if _CONTROL.search(content[:_SAMPLE].decode("latin-1")):
            raise InputError("file_not_text") from None
    # Line by line, because a UTF-8 file may have had lines added by an older program.
    content = content.removeprefix(codecs.BOM_UTF8)
    code_page = _code_page(content)
    text = bytearray()
    for line in re.finditer(rb"[^\r\n]+[\r\n]*|[\r\n]+", content):
        text += line[0] if _is_utf8(line[0]) else _decode_as(line[0], code_page).encode()
    return text.decode()


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode()
    except UnicodeDecodeError:
        return False
    return True


def _code_page(content: bytes) -> str:
    """The first that gives likely letters. Statistical detectors go wrong on short tables."""
    sample = bytearray()
    for line in re.finditer(rb"[^\r\n]+", content):
        if not _is_utf8(line[0]):
            sample += line[0][: 16 * _SAMPLE] + b"\n"
            if len(sample) > 16 * _SAMPLE:
                break
    for code_page, likely in _CODE_PAGES:
        text = sample.decode(code_page, "replace")
        if set(text) <= likely and not _GARBLED.search(text):
            return code_page

    from charset_normalizer import from_bytes

    guess = from_bytes(bytes(sample)).best()
    shown = sample.partition(b"\n")[0][:40].decode(errors="replace")
    raise InputError(
        "file_encoding_unknown", line=shown, guess=guess.encoding if guess else "cp1252"
    )
