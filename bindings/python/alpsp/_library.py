"""Finds libalpsp, and declares its functions."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from ctypes import CDLL, CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Iterator

FILE = "libalpsp.0.dylib" if sys.platform == "darwin" else "libalpsp.so.0"
Watcher = CFUNCTYPE(c_int, c_void_p, c_double)

# For each function: its result, and its arguments after the query.
_FUNCTIONS: dict[str, tuple[Any, list[Any]]] = {
    "free": (None, []),
    "set": (c_int, [c_char_p, c_char_p]),
    "watch": (None, [Watcher, c_void_p]),
    "open": (c_int, []),
    "read": (c_int64, [c_size_t]),
    "count": (c_int64, [POINTER(c_int64), c_size_t]),
    "complete": (c_int64, [c_char_p, c_void_p, c_void_p]),
    "construct": (c_int64, [c_char_p, c_void_p, c_void_p]),
    "check": (c_int, [c_char_p]),
    "fools": (c_int, [c_char_p, c_char_p]),
    "records": (c_char_p, []),
    "message": (c_char_p, []),
    "error": (c_int, []),
}


def _under(prefix: Path) -> list[Path]:
    return [prefix / "lib" / FILE, prefix / "lib64" / FILE, *prefix.glob(f"lib/*-linux-*/{FILE}")]


def _places() -> Iterator[Path | str]:
    """Where the library may be, from the likeliest on."""
    here = Path(__file__).resolve().parent
    location = here / "location.txt"
    if location.exists():  # from `make install`; the whole tree may have moved since
        package, folder = location.read_text().splitlines()
        yield Path(os.path.normpath(here / os.path.relpath(folder, package)), FILE)
        yield Path(folder, FILE)
    for prefix in [*list(here.parents)[2:4], Path(sys.prefix)]:
        yield from _under(prefix)
    yield FILE  # wherever the system looks
    tool = shutil.which("alpsp-tabulate")
    if tool:
        yield from _under(Path(tool).resolve().parent.parent)
    if shutil.which("pkg-config"):
        asked = ["pkg-config", "--variable=libdir", "alpsp"]
        folder = subprocess.run(asked, capture_output=True, text=True).stdout.strip()
        if folder:
            yield Path(folder, FILE)
    yield from _under(Path("/usr/local")) + _under(Path(os.path.expanduser("~/.local")))


def _load() -> CDLL:
    chosen = os.environ.get("ALPSP_LIBRARY")
    faults = ""
    for place in [chosen] if chosen else _places():
        if isinstance(place, Path) and not place.exists():
            continue
        try:
            found = CDLL(str(place))
            for name, (result, arguments) in _FUNCTIONS.items():
                function = getattr(found, f"alpsp_{name}")
                function.restype, function.argtypes = result, [c_void_p, *arguments]
        except (OSError, AttributeError) as fault:
            faults += f"\n  {fault}"
            continue
        found.alpsp_new.restype = c_void_p
        found.alpsp_version.restype = c_char_p
        return found
    raise ImportError(
        f"no {FILE} of this version was found; install alpsp, and put its tools on the PATH or "
        f"the file's path in ALPSP_LIBRARY{faults}"
    )


library = _load()
