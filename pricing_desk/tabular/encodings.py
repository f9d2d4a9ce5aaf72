"""Which encoding a text file is in."""

import codecs
import re

from pricing_desk.tabular.files import MOST_LINES, TOO_LONG, TableFile
from pricing_desk.tabular.problems import Problem, Question, Unreadable

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
GBK, WESTERN = "gb18030", "cp1252"
CODE_PAGES = {GBK: "GBK", WESTERN: "Windows-1252"}
NOT_ASCII = re.compile(rb"[\x80-\xff]+")
# An accent stands alone among plain letters, or two do, as in Compañía. A Chinese character is two such bytes.
ACCENTS = re.compile(
    rb"(?<![\x80-\xff])[\x80-\xff](?![\x80-\xff])|(?<=[A-Za-z])[\x80-\xff]{2}(?=[A-Za-z])|(?<=[a-z])[\xe0-\xff]{2}(?![\x80-\xff])"
)
SAMPLE = 200_000


def encoding_of(file: TableFile, stated: str) -> str:
    """An encoding in which the whole file decodes. The file's own mark outranks what was stated."""
    head = next(file.chunks(), b"")[:4096]
    encoding = next((name for mark, name in MARKS if head.startswith(mark)), "") or stated or _wide(head)
    if not encoding:
        if _first_fault(file, "utf-8") is None:
            return "utf-8"
        encoding = _code_page(file)
    if row := _first_fault(file, encoding):
        cause = f"it has bytes that are not {encoding.removesuffix('-sig')} text. Save it again as UTF-8"
        raise Unreadable(file.name, Problem(cause, row, question=Question("encoding") if stated else None))
    return encoding


def _wide(head: bytes) -> str:
    """UTF-16 without a mark: every other byte of its digits and separators is zero."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _first_fault(file: TableFile, encoding: str) -> int | None:
    """The line of the first byte that does not decode. Counting lines refuses a long file before it is parsed."""
    try:
        "".encode(encoding)  # unlike getincrementaldecoder, this knows that zip and hex are not text
        decoder = codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError):
        cause = f"there is no encoding called “{encoding}”"
        raise Unreadable(file.name, Problem(cause, question=Question("encoding"))) from None
    lines = 0
    try:
        for chunk in file.chunks():
            text = decoder.decode(chunk)
            lines += max(text.count("\n"), text.count("\r"))
            if lines > MOST_LINES:
                raise Unreadable(file.name, TOO_LONG)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return lines + error.object.count(b"\n", 0, error.start) + 1
    except UnicodeError:
        return lines + 1
    return None


def _code_page(file: TableFile) -> str:
    sample = b""
    for chunk in file.chunks():
        if len(sample) < SAMPLE and not chunk.isascii():
            sample += b"\n".join(line for line in chunk.splitlines() if not line.isascii())[:SAMPLE] + b"\n"
    runs = NOT_ASCII.findall(sample)
    if not _mixes_in_utf8(runs):
        if len(ACCENTS.findall(sample)) >= 0.7 * len(runs) and _is_everyday_western(runs):
            return WESTERN
        if _is_everyday_chinese(sample):
            return GBK
    from charset_normalizer import from_bytes  # slow to load, and only advises

    likely = [match.encoding for match in from_bytes(sample)][:3]
    question = Question("encoding", tuple(dict.fromkeys([*likely, GBK, WESTERN])))
    cause = "it is not UTF-8 throughout, and its encoding cannot be told"
    raise Unreadable(file.name, Problem(cause, _first_fault(file, "utf-8"), question=question))


def _mixes_in_utf8(runs: list[bytes]) -> bool:
    """Whether it is UTF-8 with something else pasted in. A short run of GBK can be valid UTF-8 by chance."""
    decoded = [run.decode(errors="replace") for run in runs]
    return sum(bool(re.fullmatch(r"[\xc0-\xff]+|[\u3000-\u9fff]{2,}", text)) for text in decoded) >= len(runs) / 3


def _is_everyday_western(runs: list[bytes]) -> bool:
    text = b"".join(runs).decode(WESTERN, errors="replace")
    return len(re.findall("[\xa0-\xff€‘’“”–—…™•]", text)) >= 0.9 * len(text)


def _is_everyday_chinese(sample: bytes) -> bool:
    """Other scripts, read as GBK, come out as rare characters."""
    characters = [c for c in sample.decode(GBK, errors="replace") if not c.isascii()]
    common = sum(b"\xa1" <= c.encode("gb2312", errors="replace") < b"\xd8" for c in characters)
    return common >= 0.75 * len(characters)
