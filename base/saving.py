"""Writing a file so that it is either whole or as it was."""

from __future__ import annotations

import os
import stat
from pathlib import Path

from .errors import ArgumentError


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
