"""Builds the wheel, which holds the package and the adopt program. It takes Go, and no other package.

pip calls build_wheel. A release, which has its binaries already, runs: backend.py FOLDER BINARY OS/ARCH
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

HERE = Path(__file__).resolve().parent

# A static binary needs no C library, so one wheel serves for both kinds of Linux.
PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


class UnsupportedOperation(Exception):
    """PEP 517's name for what a backend cannot do."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("the sources are the whole repository: build a wheel")


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    if shutil.which("go") is None:
        sys.exit("building from the sources needs Go on the PATH: install a release's wheel instead")
    with tempfile.TemporaryDirectory() as scratch:
        binary = Path(scratch, "adopt")
        go("build", "-trimpath", "-ldflags=-s -w", "-o", str(binary), "./cmd/adopt")
        return pack(Path(wheel_directory), binary, "/".join(go("env", "GOOS", "GOARCH").split()))


def go(*arguments: str) -> str:
    return subprocess.check_output(["go", *arguments], cwd=HERE.parent, env={**os.environ, "CGO_ENABLED": "0"}, text=True)


def version_of(binary: Path) -> str:
    """Spells as PEP 440 does the version that Go has stamped: a tag, or the date and hash of a later commit."""
    found = re.search(r"\tmod\t\S+\tv(\d+\.\d+\.\d+)(\S*)", go("version", "-m", str(binary.resolve())))
    if found is None:
        return "0.0.0.dev0"
    release, rest = found.groups()
    if not rest:
        return release
    date = re.search(r"\d{14}", rest)
    return f"{release}.dev{date[0] if date else 0}+{'.'.join(re.findall('[0-9a-zA-Z]+', rest[date.end() if date else 0:]))}"


def pack(folder: Path, binary: Path, target: str) -> str:
    project = tomllib.loads((HERE / "pyproject.toml").read_text())["project"]
    version = version_of(binary)
    stem = f"{project['name'].replace('-', '_')}-{version}"
    info, platforms = f"{stem}.dist-info", PLATFORMS.get(target, "any")
    program = "adopt/bin/adopt.exe" if target.startswith("windows") else "adopt/bin/adopt"
    sources = sorted([*HERE.glob("adopt/*.py"), HERE / "adopt" / "py.typed"])
    members = {f"adopt/{path.name}": path.read_bytes() for path in sources}
    members[program] = binary.read_bytes()
    members[f"{info}/METADATA"] = lines(
        "Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {version}", f"Summary: {project['description']}",
        f"Requires-Python: {project['requires-python']}", "Classifier: Typing :: Typed",
    )
    tags = [f"Tag: py3-none-{platform}" for platform in platforms.split(".")]
    members[f"{info}/WHEEL"] = lines("Wheel-Version: 1.0", "Generator: adopt", "Root-Is-Purelib: false", *tags)
    members[f"{info}/entry_points.txt"] = lines("[console_scripts]", *(f"{name} = {call}" for name, call in project["scripts"].items()))
    members[f"{info}/RECORD"] = lines(*(f"{name},sha256={digest(content)},{len(content)}" for name, content in members.items()), f"{info}/RECORD,,")
    name = f"{stem}-py3-none-{platforms}.whl"
    with zipfile.ZipFile(folder / name, "w") as wheel:
        for path, content in members.items():
            entry = zipfile.ZipInfo(path, (2000, 1, 1, 0, 0, 0))  # so that one commit always gives the same wheel
            entry.create_system, entry.external_attr = 3, (0o100755 if path == program else 0o100644) << 16  # Unix's modes
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def lines(*texts: str) -> bytes:
    return "".join(text + "\n" for text in texts).encode()


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")


if __name__ == "__main__":
    print(pack(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]))
