"""Runs the adopt program."""

from __future__ import annotations

import datetime
import os
import queue
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Callable, Iterator, Mapping, Union

from ._errors import AdoptError, AdoptWarning, ModelError
from ._numbers import is_number

FilePath = Union[str, "os.PathLike[str]"]

BUNDLED = Path(__file__).parent / "bin" / ("adopt.exe" if os.name == "nt" else "adopt")

_BAD_INPUT, _STOPPED_EARLY = 2, 3
_PROGRESS = re.compile(r"(reading|ordering|bounding|searching|computing) +\d\S*s\b(?:  lower (\S+)  upper (\S+))?")
# A longer wait would keep Ctrl-C from being noticed on Windows.
_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Progress:
    """How far a solve is. A bound is None while it is not known."""

    phase: str
    lower_bound: float | None
    upper_bound: float | None
    text: str

    def __str__(self) -> str:
        return self.text


def settings_as_text(settings: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """A list or a dict repeats its setting, and a timeout may be in seconds."""
    for key, value in settings.items():
        flag = key.replace("_", "-")
        if isinstance(value, datetime.timedelta):
            value = value.total_seconds()
        if isinstance(value, bool):
            yield flag, str(value).lower()
        elif flag == "timeout" and is_number(value):
            yield flag, f"{float(value):.9f}s"
        elif isinstance(value, Mapping):
            yield from ((flag, f"{name}={entry}") for name, entry in value.items())
        elif isinstance(value, (list, tuple)):
            yield from ((flag, str(entry)) for entry in value)
        elif value is not None:
            yield flag, str(value)


def flags(settings: Mapping[str, Any]) -> list[str]:
    return [f"--{flag}={text}" for flag, text in settings_as_text(settings)]


def _program() -> str:
    found = str(BUNDLED) if BUNDLED.exists() else shutil.which("adopt")
    if found is None:
        raise AdoptError("the adopt program is neither in this package nor on the PATH: install the package with pip")
    return found


def run(arguments: list[str], *, progress: Callable[[Progress], object] | None = None, scratch: str = "", muted: str = "") -> bytes:
    """Returns what the program prints. Ctrl-C asks it to stop, and is raised only if that leaves no result.

    Messages lose their places in files under `scratch`, which mean nothing to the user. Warnings that mention `muted` are dropped.
    """
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen([_program(), *arguments], stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE) as process:
            try:
                said, interrupted = _follow(process, progress)
            except BaseException:
                process.kill()
                raise
        output.seek(0)
        printed = output.read()
    if scratch:
        said = [re.sub(re.escape(scratch) + r"[/\\]\d+\.yaml(:\d+)?(: )?", "", line) for line in said]
    for line in said:
        if line.startswith("warning: ") and not (muted and muted in line):
            warnings.warn(line.removeprefix("warning: "), AdoptWarning, stacklevel=_callers_level())
    if process.returncode == 0 or process.returncode == _STOPPED_EARLY and printed:
        return printed
    if interrupted:
        raise KeyboardInterrupt
    cause = "\n".join(line for line in said if not line.startswith("warning: ")) or f"adopt ended with the code {process.returncode}"
    raise ModelError(cause) if process.returncode == _BAD_INPUT else AdoptError(cause)


def _callers_level() -> int:
    level, frame = 1, sys._getframe(1)
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level


def _follow(process: subprocess.Popen[bytes], progress: Callable[[Progress], object] | None) -> tuple[list[str], bool]:
    """Returns all on standard error that is not progress, and whether Ctrl-C came."""
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    reader = threading.Thread(target=_pass_lines, args=(process.stderr, lines), daemon=True)
    reader.start()
    said: list[str] = []
    interrupted = False
    while True:
        try:
            line = lines.get(timeout=_POLL_SECONDS)
            if line is None:
                return said, interrupted
            found = _PROGRESS.match(line)
            if found is None:
                said.append(line)
            elif progress is not None:
                progress(Progress(found[1], _bound(found[2]), _bound(found[3]), line))
        except queue.Empty:
            if not reader.is_alive() and lines.empty():  # Ctrl-C came just as the last was taken
                return said, interrupted
        except KeyboardInterrupt:
            if interrupted:
                raise
            interrupted = True
            _ask_to_stop(process)


def _pass_lines(stream: IO[bytes], lines: queue.SimpleQueue[str | None]) -> None:
    for line in stream:
        lines.put(line.decode(errors="replace").rstrip())
    lines.put(None)


def _bound(text: str | None) -> float | None:
    try:
        return float(text or "")
    except ValueError:
        return None


def _ask_to_stop(process: subprocess.Popen[bytes]) -> None:
    """A terminal has sent the program Ctrl-C too, and a second would kill it. A hangup stops it however often it comes."""
    if sys.platform != "win32":
        under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
        process.send_signal(signal.SIGINT if under_nohup else signal.SIGHUP)
