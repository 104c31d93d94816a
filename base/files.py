"""Files: the one place where their bytes become text, and where they are written whole."""

from __future__ import annotations

import codecs
import os
import stat
from pathlib import Path
from unicodedata import normalize

from .errors import ArgumentError
from .limits import exceeded, limit
from .wording import closest

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTAINERS = {
    b"PK\x03\x04": "a zip archive or a workbook: save it as plain text or CSV",
    b"\xd0\xcf\x11\xe0": "an Office document: save it as plain text or CSV",
    b"{\\rtf": "rich text: save it as plain text",
    b"\x1f\x8b": "compressed: unpack it first",
}
_WINDOWS = {0xDC00 + k: bytes([k]).decode("cp1252", errors="replace") for k in range(128, 256)}
_PLAIN = (
    ("\r\n", "\n"),
    ("\r", "\n"),
    *((space, " ") for space in "\u00a0\u2007\u202f"),
    *((invisible, "") for invisible in "\ufeff\u200b\u200e\u200f\u2060"),
)


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, as `decode` gives it. Raises ArgumentError or LimitError."""
    return decode(read_bytes(path), os.fsdecode(path))


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise ArgumentError(f"expected the path of a file, not {type(path).__name__}")
    name = os.fsdecode(path)
    data = bytearray()
    try:
        with open(path, "rb") as stream:
            while chunk := stream.read(1 << 20):
                data += chunk
                _check_size(data, name)
    except FileNotFoundError:
        raise ArgumentError(f"there is no file {name}. {_neighbour(name)}".strip()) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise ArgumentError(f"cannot read {name[:200]}: {reason}") from None
    return bytes(data)


def decode(data: bytes, file: str = "<data>") -> str:
    """UTF-8, UTF-16 or UTF-32 text, or else Windows-1252, with plain spaces and line ends."""
    _check_size(data, file)
    for start, what in _CONTAINERS.items():
        if data.startswith(start):
            raise ArgumentError(f"{file} is {what}")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise ArgumentError(
                f"{file} starts as {encoding.upper()} text, but byte {error.start} breaks that"
            ) from None
        # Byte by byte, so that one pasted character does not garble the rest of a UTF-8 file.
        text = data.decode(errors="surrogateescape").translate(_WINDOWS)
    if "\0" in text:
        raise ArgumentError(f"{file} is not a text file")
    return normalised(text)


def normalised(text: str) -> str:
    """The text with \\n for every line end, accents composed, and no odd or invisible spaces."""
    for odd, plain in _PLAIN:
        text = text.replace(odd, plain)
    return normalize("NFC", text).removesuffix("\x1a")  # old Windows programs end a file so


def _check_size(data: bytes | bytearray, file: str) -> None:
    if len(data) > limit("file_size"):
        raise exceeded("file_size", f"the size of {file}")


def _unmarked_utf16(data: bytes) -> str | None:
    """Other text holds no zero byte; in UTF-16, each ASCII character has one on the same side."""
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if len(data) % 2 or max(even, odd) <= 4 * min(even, odd):
        return None
    if 16 * max(even, odd) < min(len(data), 4096):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _neighbour(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        return closest(name, os.listdir(folder or "."))
    except OSError:
        return ""


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file at `path`, keeping its permissions and any link to it. Text is UTF-8."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # a pipe or a terminal must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        raise ArgumentError(f"cannot write {path}: its folder does not exist") from None
    except (OSError, ValueError) as error:
        raise ArgumentError(f"cannot write {path}: {getattr(error, 'strerror', error)}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".treille-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
