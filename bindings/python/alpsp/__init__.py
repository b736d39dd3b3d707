"""The pseudoprimes of a primality test, Carmichael numbers, and two families like them.

A number is an integer of any size, or text such as "2^64-1". A float such as 1e12 serves if it
is exactly what was typed, as 1e23 is not. A record is (n, primes). The keywords are the options of
alpsp-tabulate(1):

    family        "lucas" (the default), "carmichael", "lucas-carmichael"; or "any", which is the
                  default with a test
    discriminant  of the family "lucas"; the default is 5
    test          only n that fool this test of alpsp-test(1), or each of several
    base          the base of those tests, or several; the default is 2
    parameters    their (P, Q), where they have a sequence
    start         only n >= start
    multiple_of   only n that this divides
    factors       only n with that many primes
    least_prime   only n with that least prime
    largest_prime only n with that largest prime
    prime_residue only n whose primes all lie in those classes: (3, 4), ([1, 7], 8) or "3 mod 4"
    residue       only n in those classes
    first         only the least so many; the bound is then optional
    shard         (i, n): part i of n, from 1
    threads       the default is all CPUs

Where a range makes sense, give a closed one as (low, high), with None for an open end.

A wrong value raises ValueError. Ctrl-C raises KeyboardInterrupt within a second. `progress` is
called ten times a second with the share that is done, and stops the search if it raises.
"""

from __future__ import annotations

from collections import defaultdict
from ctypes import c_int64
from typing import TYPE_CHECKING, Any, Callable, Dict, Iterable, Iterator, List, Mapping, Optional
from typing import Tuple, TypedDict, Union

from ._library import library
from ._query import Classes, Number, Progress, Query, Range, Record
from ._query import classes_text, encode, list_text, names_text, number_text, range_text

if TYPE_CHECKING:
    from typing_extensions import Unpack
else:
    try:
        from typing import Unpack
    except ImportError:  # before Python 3.11; typing.get_type_hints still needs the name
        Unpack = defaultdict(lambda: Any)

__all__ = ["tabulate", "count", "complete", "check", "fools", "construct"]
__version__: str = library.alpsp_version().decode()


class _Family(TypedDict, total=False):
    family: Optional[str]
    discriminant: Optional[Number]


class _Tests(_Family, total=False):
    base: Union[Number, Iterable[Number], None]
    parameters: Union[Tuple[Number, Number], str, None]


class _Question(_Tests, total=False):
    test: Union[str, Iterable[str], None]
    start: Optional[Number]
    multiple_of: Optional[Number]
    factors: Optional[Range]
    least_prime: Optional[Range]
    largest_prime: Optional[Range]
    prime_residue: Optional[Classes]
    residue: Optional[Classes]
    first: Optional[Number]
    shard: Union[Tuple[int, int], str, None]
    threads: Optional[int]


class _Commission(_Tests, total=False):
    twos: Optional[Number]
    selfridge: Optional[Number]
    records: Optional[Number]
    seed: Optional[Number]
    threads: Optional[int]


# For each keyword: the library's name for it, and how its value is written.
_SETTINGS: Dict[str, Tuple[str, Callable[[Any], str]]] = {
    "family": ("family", str),
    "discriminant": ("discriminant", number_text),
    "bound": ("bound", number_text),
    "start": ("from", number_text),
    "multiple_of": ("multiple-of", number_text),
    "factors": ("factors", range_text),
    "least_prime": ("least-prime", range_text),
    "largest_prime": ("largest-prime", range_text),
    "prime_residue": ("prime-residue", classes_text),
    "residue": ("residue", classes_text),
    "first": ("first", number_text),
    "shard": ("shard", lambda shard: range_text(shard).replace(":", "/")),
    "threads": ("threads", number_text),
    "test": ("test", names_text),
    "base": ("base", list_text),
    "parameters": ("parameters", list_text),
    "bits": ("bits", number_text),
    "twos": ("twos", number_text),
    "selfridge": ("selfridge", number_text),
    "records": ("records", number_text),
    "seed": ("seed", number_text),
}
_RECORDS_AT_ONCE = 4096
_QUICK_DIGITS = 100  # a number of at most so many is decided in a moment


def _query(keywords: Mapping[str, object], kind: type, **more: object) -> Query:
    known = kind.__annotations__
    for keyword in keywords:
        if keyword not in known:
            raise TypeError(f"no keyword {keyword!r} here; there are {', '.join(known)}")
    given = {**keywords, **more}
    return Query(
        {
            _SETTINGS[keyword][0]: _SETTINGS[keyword][1](given[keyword])
            for keyword in given
            if given[keyword] is not None
        }
    )


def _read(query: Query, searches: bool, progress: Optional[Progress]) -> Iterator[Record]:
    while (
        query.long_call("read", _RECORDS_AT_ONCE, progress=progress)
        if searches
        else query.call("read", _RECORDS_AT_ONCE)
    ):
        yield from query.records()


def _decide(query: Query, name: str, n: Number, *arguments: bytes) -> bool:
    text = number_text(n)
    quick = text.isdigit() and len(text) <= _QUICK_DIGITS
    if quick:
        return bool(query.call(name, encode(text), *arguments))
    return bool(query.long_call(name, encode(text), *arguments))


def tabulate(
    bound: Optional[Number] = None,
    *,
    progress: Optional[Progress] = None,
    **question: Unpack[_Question],
) -> Iterator[Record]:
    """Searches for every n < bound, and then gives their records one by one, ascending.

    With a family, the bound may pass 10**27 if `factors` asks for 14 to 150 primes. If
    `largest_prime` ends at 1000 or less, it may do so too, or be left out.

    With `first`, the search goes on as the records are taken.
    """
    query = _query(question, _Question, bound=bound)
    query.long_call("open", progress=progress)
    return _read(query, question.get("first") is not None, progress)


def count(
    bound: Optional[Number] = None,
    *,
    progress: Optional[Progress] = None,
    **question: Unpack[_Question],
) -> Dict[int, int]:
    """How many n < bound have k primes, for each k that occurs."""
    counts = (c_int64 * 256)()
    query = _query(question, _Question, bound=bound)
    query.long_call("count", counts, len(counts), progress=progress)
    return {k: total for k, total in enumerate(counts) if total}


def complete(
    preproduct: Number,
    bound: Optional[Number] = None,
    *,
    progress: Optional[Progress] = None,
    **question: Unpack[_Question],
) -> List[Record]:
    """The records of every n = preproduct * q * r, with primes r > q above the preproduct's."""
    query = _query(question, _Question, bound=bound)
    query.long_call("complete", encode(number_text(preproduct)), None, None, progress=progress)
    return query.records()


def check(n: Number, **family: Unpack[_Family]) -> Optional[Tuple[int, ...]]:
    """The primes of n if it belongs to the family, and else None."""
    query = _query(family, _Family)
    return query.records()[0][1] if _decide(query, "check", n) else None


def fools(
    n: Number,
    test: Union[str, Iterable[str]],
    *,
    base: Union[Number, Iterable[Number], None] = None,
    parameters: Union[Tuple[Number, Number], str, None] = None,
) -> bool:
    """Whether n is composite, and passes each of these tests of alpsp-test(1) to each base.

    `parameters` is the (P, Q) of the tests "lucas", "strong-lucas" and "frobenius".
    """
    query = _query({}, _Family, base=base, parameters=parameters)
    return _decide(query, "fools", n, encode(names_text(test)))


def construct(
    bits: Number,
    *,
    test: Union[str, Iterable[str], None] = None,
    progress: Optional[Progress] = None,
    **commission: Unpack[_Commission],
) -> List[Record]:
    """Makes numbers of the family with exactly so many bits, for which `fools` is true.

    `records` says how many; the default is 1. Another `seed` gives other numbers. `twos` and
    `selfridge` choose the path that a test takes; see alpsp-construct(1). Primes past 3.3e24 are
    probable primes.
    """
    query = _query(commission, _Commission, bits=bits)
    names = None if test is None else encode(names_text(test))
    query.long_call("construct", names, None, None, progress=progress)
    return query.records()
