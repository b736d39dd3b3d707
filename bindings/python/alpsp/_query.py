"""A query of the library: its settings, its calls, and numbers on their way in and out."""

from __future__ import annotations

import _thread
import functools
import operator
from decimal import Decimal
from typing import Callable, Iterable, Mapping, Optional, SupportsIndex, Tuple, Union, cast

from ._library import Watcher, library

Number = Union[SupportsIndex, float, str]
Range = Union[Number, Iterable[Optional[Number]]]
Classes = Union[str, Tuple[Union[Number, Iterable[Number]], Number]]
Record = Tuple[int, Tuple[int, ...]]
Progress = Callable[[float], object]

# Python refuses to convert an integer to or from decimal past some length, which is at least this.
_SAFE_DIGITS = 600

# By the value of alpsp_error, which is 0 after a call that was stopped.
_ERRORS = (ValueError, ValueError, MemoryError, OSError, RuntimeError)


class InexactError(TypeError, ValueError):
    """A float that may not be the integer that was meant."""


def _float_text(number: float) -> str:
    """A float keeps any 15 digits as they were typed, but may not have their value."""
    text = f"{number:.14e}"
    if not number.is_integer() or (abs(number) >= 2**53 and Decimal(text) != int(number)):
        raise InexactError(
            f"the float {number!r} is not exactly an integer as written; "
            "give one such as 10**23, or text such as '1e23'"
        )
    return str(int(number))


def number_text(number: Number) -> str:
    if isinstance(number, str):
        return number
    if isinstance(number, float):
        return _float_text(number)
    value = operator.index(number)
    return str(value) if value.bit_length() < 3 * _SAFE_DIGITS else hex(value)


def _is_single(value: object) -> bool:
    """An array of numpy with no dimension is one number."""
    return isinstance(value, str) or not hasattr(value, "__iter__") or not getattr(value, "ndim", 1)


def range_text(ends: Range) -> str:
    if _is_single(ends):
        return number_text(cast(Number, ends))
    if isinstance(ends, (range, set, frozenset, dict)):
        raise TypeError("give a closed range as (low, high)")
    low, high = cast("Iterable[Optional[Number]]", ends)
    return ":".join("" if end is None else number_text(end) for end in (low, high))


def list_text(numbers: Union[Number, Iterable[Number]]) -> str:
    if _is_single(numbers):
        return number_text(cast(Number, numbers))
    return ",".join(map(number_text, cast("Iterable[Number]", numbers)))


def names_text(names: Union[str, Iterable[str]]) -> str:
    return names if isinstance(names, str) else ",".join(names)


def classes_text(classes: Classes) -> str:
    if isinstance(classes, str):
        return classes
    residues, modulus = classes
    return f"{list_text(residues)} mod {number_text(modulus)}"


def encode(text: str) -> bytes:
    if "\0" in text or not text:
        raise ValueError(f"{text!r} is not a value")
    return text.encode()


def _long_integer(digits: bytes) -> int:
    value = 0
    for at in range(0, len(digits), _SAFE_DIGITS):
        piece = digits[at:at + _SAFE_DIGITS]
        value = value * 10 ** len(piece) + int(piece)
    return value


def _record(line: bytes) -> Record:
    words = line.split()
    n, *primes = map(int, words) if len(line) < _SAFE_DIGITS else map(_long_integer, words)
    return n, tuple(primes)


class Query:
    """Is freed with its last reference.

    Python drops a KeyboardInterrupt that is raised in a finalizer. So __del__ is no method, but
    the library's own function, in which none can be raised.
    """

    __slots__ = ("_handle", "__del__")  # Python looks for __del__ in the class alone

    def __init__(self, settings: Mapping[str, str]) -> None:
        self._handle = library.alpsp_new()
        if not self._handle:
            raise MemoryError
        self.__del__ = functools.partial(library.alpsp_free, self._handle)
        for name, value in settings.items():
            self.call("set", name.encode(), encode(value))

    def _checked(self, result: int) -> int:
        if result >= 0:
            return result
        message = library.alpsp_message(self._handle).decode(errors="replace")
        raise _ERRORS[library.alpsp_error(self._handle)](message)

    def call(self, name: str, *arguments: object) -> int:
        """For a call that is over in a moment."""
        return self._checked(getattr(library, f"alpsp_{name}")(self._handle, *arguments))

    def long_call(self, name: str, *arguments: object, progress: Progress | None = None) -> int:
        """For one that Ctrl-C must be able to stop.

        ctypes drops an exception that is raised in a callback, and Python raises
        KeyboardInterrupt in whatever the main thread runs next. So the call runs on a thread of
        its own, and this one only waits. It uses the bare threads and locks of _thread: those of
        `threading` are written in Python, and an interrupt within them can leave a lock held.
        """
        share, wanted, result = 0.0, True, -1
        in_library, pending = _thread.allocate_lock(), _thread.allocate_lock()

        def watch(_context: object, done: float) -> bool:
            nonlocal share
            share = done
            return not wanted

        def work() -> None:
            nonlocal result
            try:
                with in_library:
                    if wanted:
                        watcher = Watcher(watch)
                        library.alpsp_watch(self._handle, watcher, None)
                        result = getattr(library, f"alpsp_{name}")(self._handle, *arguments)
                        library.alpsp_watch(self._handle, Watcher(0), None)
            finally:
                pending.release()

        pending.acquire()
        try:
            _thread.start_new_thread(work, ())
            while not pending.acquire(timeout=0.1):
                if progress:
                    progress(share)
        finally:
            wanted = False
            with in_library:
                pass  # the call has ended, or will never begin
        return self._checked(result)

    def records(self) -> list[Record]:
        return [_record(line) for line in library.alpsp_records(self._handle).splitlines()]
