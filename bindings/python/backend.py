"""Packs the Python package for pip (PEP 517). It needs no other package, and so no network."""

from __future__ import annotations

import base64
import hashlib
import io
import re
import tarfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
VERSION = re.findall(r"AC_INIT\(\[alpsp\], \[(.*?)\]", (TOP / "configure.ac").read_text())[0]
NAME = f"alpsp-{VERSION}"
METADATA = f"""Metadata-Version: 2.2
Name: alpsp
Version: {VERSION}
Summary: Carmichael numbers, Lucas-Carmichael numbers and absolute Lucas pseudoprimes
License: MIT
Requires-Python: >=3.8
""".encode()
WHEEL = b"Wheel-Version: 1.0\nGenerator: alpsp\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def _modules() -> list[Path]:
    return [*sorted((HERE / "alpsp").glob("*.py")), HERE / "alpsp" / "py.typed"]


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    files = {f"alpsp/{path.name}": path.read_bytes() for path in _modules()}
    info = f"{NAME}.dist-info"
    files[f"{info}/METADATA"] = METADATA
    files[f"{info}/WHEEL"] = WHEEL
    files[f"{info}/COPYING"] = (TOP / "COPYING").read_bytes()
    record = ""
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(data)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    wheel = f"{NAME}-py3-none-any.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return wheel


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    tops = [TOP / name for name in ("pyproject.toml", "configure.ac", "COPYING")]
    with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
        for path in [*tops, HERE / "backend.py", *_modules()]:
            archive.add(path, f"{NAME}/{path.relative_to(TOP)}")
        entry = tarfile.TarInfo(f"{NAME}/PKG-INFO")
        entry.size = len(METADATA)
        archive.addfile(entry, io.BytesIO(METADATA))
    return f"{NAME}.tar.gz"
