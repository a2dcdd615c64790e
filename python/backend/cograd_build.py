"""The build back end of PEP 517: CMake makes the package and the command, and this packs them.

`--config-settings build-dir=FOLDER` builds in a folder that stays, so the next build is quick.
"""

import base64
import hashlib
import io
import os
import re
import shutil
import stat
import subprocess
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
# ctypes needs no particular Python.
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())

Settings = dict[str, Any] | None


def _found(pattern: str, path: str) -> str:
    match = re.search(pattern, (ROOT / path).read_text(encoding="utf-8"), re.MULTILINE)
    assert match, f"{path} has nothing like {pattern}"
    return match[1]


VERSION = _found(r"^project\(cograd VERSION (\S+)", "CMakeLists.txt")
STEM = f"cograd-{VERSION}"


def _metadata() -> bytes:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {VERSION}",
             f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}",
             f"License: {project['license']['text']}", "License-File: LICENSE",
             *(f"Requires-Dist: {requirement}" for requirement in project["dependencies"]),
             *(f"Classifier: {classifier}" for classifier in project["classifiers"]),
             "Description-Content-Type: text/markdown"]
    return "\n".join([*lines, "", ""]).encode() + (ROOT / str(project["readme"])).read_bytes()


def _compile(build: Path) -> None:
    fresh = not (build / "CMakeCache.txt").exists()
    generator = ["-G", "Ninja"] if fresh and shutil.which("ninja") else []
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    try:
        subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), *generator], check=True)
    except (FileNotFoundError, subprocess.CalledProcessError):
        packages = _found(r'^build="(.*)"', "packaging/dependencies")
        raise SystemExit(f"cograd cannot be configured. On Debian or Ubuntu: apt-get install {packages}") from None
    subprocess.run(["cmake", "--build", build, "--parallel", jobs, "--target", "cograd", "python_package"], check=True)


def _stripped(binary: Path) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["strip", "--strip-unneeded", "-o", f"{scratch}/stripped", binary], check=True)
        return Path(scratch, "stripped").read_bytes()


def _contents(build: Path) -> dict[str, bytes]:
    """The command is the program itself, so it starts as quickly as without Python."""
    files = {path.relative_to(build / "python").as_posix(): path.read_bytes()
             for path in sorted((build / "python/cograd").rglob("*"))
             if path.is_file() and "__pycache__" not in path.parts}
    return files | {
        "cograd/libcograd.so": _stripped(build / "python/cograd/libcograd.so"),
        f"{STEM}.data/scripts/cograd": _stripped(build / "cograd"),
        f"{STEM}.dist-info/METADATA": _metadata(),
        f"{STEM}.dist-info/LICENSE": (ROOT / "LICENSE").read_bytes(),
        f"{STEM}.dist-info/WHEEL":
            f"Wheel-Version: 1.0\nGenerator: cograd_build\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode()}


def _record(files: dict[str, bytes], own_name: str) -> bytes:
    digests = {name: base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
               for name, content in files.items()}
    lines = [f"{name},sha256={digests[name]},{len(content)}\n" for name, content in files.items()]
    return "".join([*lines, f"{own_name},,\n"]).encode()


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    settings = dict(config_settings or {})
    kept = settings.pop("build-dir", None)
    if settings:
        raise SystemExit(f"cograd's build takes only the setting build-dir, not {', '.join(settings)}")
    with tempfile.TemporaryDirectory() as scratch:
        build = ROOT / kept if kept else Path(scratch)
        _compile(build)
        files = _contents(build)
    record = f"{STEM}.dist-info/RECORD"
    files[record] = _record(files, record)
    name = f"{STEM}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (stat.S_IFREG | (0o755 if content.startswith(b"\x7fELF") else 0o644)) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    """Lets pip find a missing dependency before the long build."""
    folder = Path(metadata_directory, f"{STEM}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_bytes(_metadata())
    return folder.name


def _source_files() -> list[str]:
    """What git tracks; or, in an unpacked source distribution, all but the builds."""
    if (ROOT / ".git").exists():
        listing = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, capture_output=True, text=True)
        return listing.stdout.split("\0")[:-1]
    names = [path.relative_to(ROOT).as_posix() for path in sorted(ROOT.rglob("*")) if path.is_file()]
    return [name for name in names if not re.search(r"^build[^/]*/|^dist/|__pycache__/|^PKG-INFO$", name)]


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    name, metadata, files = f"{STEM}.tar.gz", _metadata(), _source_files()
    with tarfile.open(Path(sdist_directory, name), "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for path in files:
            archive.add(ROOT / path, f"{STEM}/{path}")
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(metadata)
        archive.addfile(entry, io.BytesIO(metadata))
    return name
