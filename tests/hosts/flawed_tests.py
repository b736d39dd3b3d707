"""Primality tests with one slip each. The two files of cases must expose every one of them.

Usage: flawed_tests.py COMPOSITES PRIMES
"""

import math
import random
import sys

from weak_tests import PRIMES, SEVEN, jacobi, lucas, twos

WORD = 2**64
SIX = (2, 123635709730000, 9233062284813009, 43835965440333360, 761179012939631437)
SIX += (1263739024124850375,)
SIX_LIMIT = 585226005592931977


def loop_length(s, slip):
    lengths = {"one step short": s - 1, "s in a byte": s % 256}
    lengths.update({f"at most {most} steps": min(s, most) for most in (32, 64, 128)})
    return lengths.get(slip, s)


def power(a, k, n, slip):
    times = {
        "products in 64 bits": lambda x, y: x * y % WORD % n,
        "products in doubles": lambda x, y: int(float(x) * y) % n,
        "sums in 64 bits": lambda x, y: (x * (y - y // 2) % n + x * (y // 2) % n) % WORD % n,
    }.get(slip)
    if not times:
        return pow(a, k, n)
    x = 1
    for bit in bin(k)[2:]:
        x = times(times(x, x), a % n) if bit == "1" else times(x, x)
    return x


def strong(n, a, slip=None):
    s = twos(n - 1)
    s = min(s, {"twos in 32 bits": 32, "twos in 64 bits": 64}.get(slip, s))
    x = power(a, (n - 1) >> s, n, slip)
    if x == 1 and slip != "no look for 1":
        return True
    for _ in range(loop_length(s, slip)):
        if x == n - 1 or (slip == "1 will do later" and x == 1):
            return True
        x = x * x % n
    return False


def miller_rabin(n, bases=SEVEN, slip=None):
    if n % 2 == 0:
        return n == 2 and slip != "2 is even"
    for a in bases:
        if a % n == 0 and slip == "a multiple proves a prime":
            return True
        if (a % n or slip == "a multiple is a witness") and not strong(n, a, slip):
            return False
    return True


def any_size(n, slip=None):
    """Right on the cases but for the slip: its bases depend on n, as random ones would."""
    bases = [2] + [random.Random(n + i).randrange(n) + 2 for i in range(14)]
    return n in PRIMES or miller_rabin(n, bases, slip)


def selfridge(n, slip):
    """D; or 0 for a composite, and None for a prime."""
    for size in range(5, 100 if slip == "a table of D to 100" else 2000, 2):
        d = size if size % 4 == 1 or slip == "D keeps its sign" else -size
        d = (d + 128) % 256 - 128 if slip == "D in a byte" else d
        symbol = jacobi(abs(d) if slip == "the symbol of |D|" else d, n)
        if symbol == 0 and slip != "the symbol 0 is passed over":
            return None if n == size and slip != "n may be |D|" else 0
        if symbol < 0:
            return d
    return None if slip == "no look for squares" else 0


def strong_lucas(n, slip=None, weak=False):
    d = selfridge(n, slip) if math.isqrt(n) ** 2 < n or slip == "no look for squares" else 0
    if not d or (d != 5 and slip == "only D = 5 is tried"):
        return d != 0
    q = (1 - d) // 4
    q = q % WORD if slip == "Q has no sign" else q
    s = 0 if weak else twos(n + 1)
    u, v = lucas(1, q, (n + 1) >> s, n)
    if u == 0 and slip != "no look at U":
        return True
    q = pow(q, (n + 1) >> s, n)
    for _ in range(loop_length(s, slip)):
        if v == 0:
            return True
        v, q = (v * v - 2 * q) % n, q if slip == "Q is not squared" else q * q % n
    return False


def bpsw(n, slip=None):
    return n == 2 or (n % 2 == 1 and strong(n, 2) and strong_lucas(n, slip))


def extra_strong(n, slip=None):
    if n < 50 or not (n % 2 and strong(n, 2)):
        return n in PRIMES
    tried = range(3, 64 if slip == "P below 64" else 2000)
    p = next((p for p in tried if jacobi(p * p - 4, n) < 0), None)
    if not p:
        return False
    s = twos(n + 1)
    u, v = lucas(p, 1, (n + 1) >> s, n)
    if u == 0 and (v == 2 or (v == n - 2 and slip != "V may not be -2")):
        return True
    return any(lucas(p, 1, (n + 1) >> r, n)[1] == 0 for r in range(2 + (slip == "short"), s + 1))


def trial(n, last):
    return all(n % p for p in range(2, last(n) + 1))


def tiers(n, below):
    sets = {2047: [2], 1373653: [2, 3], 9080191: [31, 73], 4759123141: [2, 7, 61]}
    return miller_rabin(n, next((sets[edge] for edge in sets if below(n, edge)), SEVEN))


def slipping(test, limit, *slips, **more):
    """The sound test, under the name None, and each slip of it."""
    for slip in (None, *slips):
        name = slip and f"{test.__name__}: {slip}"
        yield name, lambda n, slip=slip: test(n, slip=slip, **more), limit


def mistyped(bases):
    """Each base dropped, or with a digit left out, or with two digits swapped."""
    for i, text in enumerate(map(str, bases)):
        typos = {text[:j] + text[j + 1:] for j in range(len(text))}
        typos |= {text[:j] + text[j + 1] + text[j] + text[j + 2:] for j in range(len(text) - 1)}
        for typo in sorted(typos - {text}):
            wrong = [*bases[:i], *[int(typo or 1)], *bases[i + 1:]]
            yield f"{typo or 'nothing'} for {text}", wrong


LOOPS = ["one step short", "at most 32 steps"]
LONG_LOOPS = ["at most 64 steps", "at most 128 steps", "s in a byte"]
TESTS = [
    *slipping(miller_rabin, WORD, "2 is even", "a multiple is a witness", "no look for 1", *LOOPS),
    *slipping(miller_rabin, WORD, "1 will do later", "products in 64 bits", "sums in 64 bits"),
    *slipping(miller_rabin, 2**32, "products in doubles", bases=[2, 7, 61]),
    *slipping(miller_rabin, 2**37, "a multiple proves a prime", bases=[15, 176006322, 4221622697]),
    *slipping(any_size, 2**600, "twos in 32 bits", "twos in 64 bits", *LONG_LOOPS),
    *slipping(bpsw, 2**1500, "no look for squares", "n may be |D|", "a table of D to 100"),
    *slipping(bpsw, 2**400, "D in a byte", "D keeps its sign", "the symbol of |D|", *LONG_LOOPS),
    *slipping(bpsw, WORD, "only D = 5 is tried", "Q has no sign", "no look at U", *LOOPS),
    *slipping(bpsw, WORD, "Q is not squared"),
    *slipping(extra_strong, WORD, "P below 64", "V may not be -2", "short"),
    (None, lambda n: trial(n, math.isqrt), 2**24),
    ("trial division while i*i < n", lambda n: trial(n, lambda n: math.isqrt(n - 1)), 2**24),
    ("a small prime divides itself", lambda n: all(n % p for p in PRIMES[:9]) and bpsw(n), WORD),
    (
        "no prime to 1000 proves a prime to 2^20",
        lambda n: n in PRIMES or (all(n % p for p in PRIMES) and (n < 2**20 or bpsw(n))),
        WORD,
    ),
    (None, lambda n: tiers(n, int.__lt__), WORD),
    ("each set of bases serves its own limit too", lambda n: tiers(n, int.__le__), WORD),
    ("the seven bases past 2^64", miller_rabin, 2**65),
    ("three bases for 33 bits", lambda n: miller_rabin(n, [2, 7, 61]), 2**33),
    ("bases in 32 bits", lambda n: miller_rabin(n, [a % 2**32 for a in SIX]), SIX_LIMIT),
    ("bases in doubles", lambda n: miller_rabin(n, [int(float(a)) for a in SIX]), SIX_LIMIT),
    ("n has a sign", lambda n: n < 2**63 and miller_rabin(n), WORD),
    ("n is cut to 64 bits", lambda n: n % WORD > 1 and miller_rabin(n % WORD), 2**128),
    ("n goes through a double", lambda n: miller_rabin(int(float(n))), 2**54),
    ("2^n = 2 will do", lambda n: n % 2 and bpsw(n) or n % 2 == 0 and pow(2, n, n) == 2 % n, WORD),
]


def read(path):
    with open(path) as lines:
        return {int(line.split()[0]): line.split() for line in lines if not line.startswith("#")}


def main():
    composites, primes = map(read, sys.argv[1:])
    cases = sorted([*composites, *primes])

    def is_exposed(test, limit):
        return any(bool(test(n)) != (n in primes) for n in cases if n < limit)

    wrong = []
    for name, test, limit in TESTS:
        if is_exposed(test, limit) != bool(name):
            wrong.append(name or f"the sound test in place {TESTS.index((name, test, limit))}")
        elif name:
            print("exposed:", name)
    typos = list(mistyped(SEVEN))
    # Only the numbers that pass nearly all the bases can tell.
    close = [n for n in composites if n < WORD and sum(not strong(n, a) for a in SEVEN) == 1]
    wrong += [name for name, bases in typos if not any(miller_rabin(n, bases) for n in close)]
    print("exposed:", len(typos), "ways to mistype one of the seven bases")
    # One half of the Baillie-PSW test must be fooled by just the lines that name it.
    for name, weak in [("lucas", True), ("strong-lucas", False)]:
        for slip in [None, "the symbol 0 is passed over"]:
            odd = [n for n in composites if n % 2 and n < WORD]
            differs = any(strong_lucas(n, slip, weak) != (name in composites[n]) for n in odd)
            if differs != bool(slip):
                wrong.append(f"{name}: {slip}")
            elif slip:
                print(f"exposed: {name}: {slip}")
    sys.exit(f"misjudged: {wrong}" if wrong else 0)


main()
