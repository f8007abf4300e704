"""The one place where files become bytes and text, and where they are written."""

from __future__ import annotations

import codecs
import os
import sys
import unicodedata
import warnings
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from pysemparse.errors import Error, ReadingWarning

StrPath = str | os.PathLike[str]

MAX_DECOMPRESSED_BYTES = 2 << 30
MAX_EXPANSION = 400  # real text shrinks by under 50 times, and a decompression bomb by 1,000
FENCE = "```"  # around text that was pasted from a chat
_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = frozenset(map(chr, range(32))) - frozenset("\t\n\r\f\v\x1a")


def name_of(path: StrPath) -> str:
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def suffix_of(path: StrPath) -> str:
    """The extension in lower case, seen through a final .gz."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


def read_chunks(path: StrPath) -> Iterator[bytes]:
    """A file, or standard input for "-", piece by piece and decompressed if it is gzip."""
    try:
        is_stdin = os.fspath(path) == "-"
        with open(sys.stdin.fileno() if is_stdin else path, "rb", closefd=not is_stdin) as file:
            chunks = iter(lambda: file.read1(_CHUNK), b"")
            yield from _decompress(chunks, path) if file.peek(2)[:2] == b"\x1f\x8b" else chunks
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise Error(f"{name_of(path)}: cannot be read: {reason.lower()}") from None


def _decompress(chunks: Iterator[bytes], path: StrPath) -> Iterator[bytes]:
    stream = zlib.decompressobj(wbits=31)
    taken = given = 0
    for pending in chunks:
        taken += len(pending)
        while pending:
            if stream.eof:  # several members, one after another
                stream = zlib.decompressobj(wbits=31)
            try:
                piece = stream.decompress(pending, _CHUNK)
            except zlib.error as error:
                raise Error(f"{name_of(path)}: the gzip data is damaged ({error})") from None
            given += len(piece)
            check_expansion(path, taken, given)
            yield piece
            pending = stream.unused_data if stream.eof else stream.unconsumed_tail
    yield stream.flush()
    if not stream.eof:
        raise Error(f"{name_of(path)}: the gzip data is cut short")


def check_expansion(path: StrPath, compressed: int, decompressed: int) -> None:
    if decompressed > min(MAX_DECOMPRESSED_BYTES, max(64 << 20, MAX_EXPANSION * compressed)):
        raise Error(
            f"{name_of(path)}: too large when decompressed: the limit is "
            f"{MAX_DECOMPRESSED_BYTES >> 30} GiB, and {MAX_EXPANSION} times the file's own size"
        )


def read_bytes(path: StrPath) -> bytes:
    return b"".join(read_chunks(path))


def detect_encoding(data: bytes, name: str) -> str:
    """The encoding of a file that starts with `data`. Warns where it has to guess."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > 4 * head[1 - start :: 2].count(0) + len(head) // 10:
            return encoding
    _refuse_binary(head.decode("latin-1"), name)
    try:
        if not data.isascii():
            codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError as error:
        sample = data[max(0, error.start - 4096) : error.start + 65536]
        text = sample.decode(errors="replace")
        if sum(not c.isascii() for c in text) > 3 * text.count("\ufffd"):
            return "utf-8"  # with a stray byte, whose line the decoder will name
        encoding = _legacy_encoding(sample)
        warnings.warn(
            f"{name}: not UTF-8, so read as {encoding}; the option encoding overrides this",
            ReadingWarning,
            stacklevel=2,
        )
        return encoding
    return "utf-8"


def _legacy_encoding(sample: bytes) -> str:
    """Windows-1252, unless the bytes beyond ASCII come in runs, as they do in other scripts."""
    high = bytes(byte > 127 for byte in sample)
    if high.count(b"\1\1\1") * 6 < high.count(1):
        return "windows-1252"
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample).best()
    return best.encoding if best else "windows-1252"


def _refuse_binary(head: str, name: str) -> None:
    if "\0" in head or sum(c in _CONTROLS for c in head) > 1 + len(head) // 100:
        raise Error(f"{name}: this is a binary file, not text")


def _decoded(chunks: Iterator[bytes], name: str, encoding: str) -> Iterator[str]:
    try:
        b"".decode(encoding), "".encode(encoding)
        decoder = codecs.getincrementaldecoder(encoding)()
    except LookupError:
        raise Error(f"unknown encoding {encoding!r}") from None
    line = 1
    try:
        for chunk in chunks:
            text = decoder.decode(chunk)
            line += text.count("\n")
            yield text
        yield decoder.decode(b"", final=True)
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].count(b"\n")
        raise Error(
            f"{name}, line {line}: not valid {encoding}; name the right one with the option encoding"
        ) from None


def _plain(text: str) -> str:
    """With composed accents, and "\\n" to end each line."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text).removeprefix("\ufeff").removesuffix("\x1a")


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """A whole file's text, and its encoding."""
    encoding = encoding or detect_encoding(data, name)
    text = "".join(_decoded(iter([data]), name, encoding))
    _refuse_binary(text[:4096], name)
    return _plain(text), encoding.removesuffix("-sig")


def read_text(path: StrPath, encoding: str | None = None) -> str:
    return decode(read_bytes(path), name_of(path), encoding)[0]


def read_blocks(path: StrPath, encoding: str | None = None) -> Iterator[str]:
    """A file's text in blocks of whole lines, in flat memory."""
    name, chunks, pending = name_of(path), read_chunks(path), list[str]()
    for chunk in chunks:  # ASCII says nothing of the encoding, so that waits for the first else
        if encoding or not chunk.isascii() or b"\0" in chunk:
            texts = _decoded(chain([chunk], chunks), name, encoding or detect_encoding(chunk, name))
        else:
            texts = iter([chunk.decode("ascii")])
        for text in texts:
            _refuse_binary(text[:256], name)
            end = max(text.rfind("\n"), text.rfind("\r", 0, len(text.rstrip("\r")))) + 1
            if end:
                yield _plain("".join([*pending, text[:end]]))
                pending = []
            pending.append(text[end:])
    if last := "".join(pending):
        yield _plain(last)


def read_lines(path: StrPath, encoding: str | None = None) -> Iterator[str]:
    """A fence around them reads as blank lines, which keeps their numbers."""
    lines = chain.from_iterable(
        block.removesuffix("\n").split("\n") for block in read_blocks(path, encoding)
    )
    if (first := next(lines, None)) is None:
        return
    is_fenced = first.startswith(FENCE)
    yield "" if is_fenced else first
    yield from ("" if line.strip() == FENCE else line for line in lines) if is_fenced else lines


def write_atomically(path: StrPath, data: bytes | memoryview) -> None:
    """Writes beside the target and renames, so that a failure leaves the old file whole."""
    target = Path(path).resolve()
    partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")
    try:
        if target.exists() and not target.is_file():  # a device or a pipe is not ours to replace
            target.write_bytes(data)
            return
        with partial.open("xb") as file:
            if target.exists():
                partial.chmod(target.stat().st_mode)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise Error(
            f"{path}: cannot be written: {(error.strerror or str(error)).lower()}"
        ) from None
    finally:
        if partial.exists():
            partial.unlink()


def check_writable(path: StrPath) -> None:
    """Fails now where a later save would, before long work is spent."""
    target = Path(path).resolve()
    if target.is_dir():
        raise Error(f"{path}: cannot be written: is a directory")
    if not target.parent.is_dir():
        raise Error(f"{path}: cannot be written: its folder does not exist")
    if not os.access(target.parent, os.W_OK):
        raise Error(f"{path}: cannot be written: permission denied")
