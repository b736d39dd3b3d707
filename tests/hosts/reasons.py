"""Checks each reason on the lines of hard-primes.txt, and prints how many lines there are."""

import itertools
import re
import sys

from weak_tests import jacobi, lucas, twos


def first_end(p, discriminants):
    return next(name for name, d in discriminants if jacobi(d, p) < 1)


def selfridge(p):
    return first_end(p, ((d, d) for d in ((-1) ** i * (2 * i + 1) for i in itertools.count(2))))


def baillie(p):
    return first_end(p, ((a, a * a - 4) for a in itertools.count(3)))


def late_squaring(p, s):
    last = all(pow(a, p // 2, p) == p - 1 for a in (3, 5))
    return twos(p - 1) == s and last and pow(2, p // (4 if s > 2 else 2), p) == p - 1


def late_doubling(p, s):
    last = lucas(1, -1, (p + 1) // 2, p)[1] == lucas(3, 1, (p + 1) // 4, p)[1] == 0
    return twos(p + 1) == s and selfridge(p) == 5 and last


REASONS = {
    r"small": lambda p: p < 1100,
    r"divides the base (\d+)": lambda p, a: a % p == 0,
    r"just below 2\^(\d+)": lambda p, k: 0 < 2**k - p < 12 * k,
    r"just above 2\^(\d+)": lambda p, k: 0 < p - 2**k < 12 * k,
    r"2\^(\d+) in p - 1": late_squaring,
    r"2\^(\d+) in p \+ 1": late_doubling,
    r"2\^\(\(p - 1\)/2\) is (-?1)": lambda p, one: p % 4 == 3 and pow(2, p // 2, p) == one % p,
    r"Selfridge's D is (-?\d+)": lambda p, d: selfridge(p) == d,
    r"the extra strong P is (\d+)": lambda p, a: baillie(p) == a,
    r"a Wieferich prime": lambda p: pow(2, p - 1, p * p) == 1,
}


def holds(p, reason):
    for pattern, test in REASONS.items():
        if match := re.fullmatch(pattern, reason):
            return test(p, *map(int, match.groups()))
    return re.fullmatch(r"[0-9^+ -]+", reason) and eval(reason.replace("^", "**")) == p


lines = [line.strip().split(" # ") for line in sys.stdin]
for number, reasons in lines:
    for reason in reasons.split("; "):
        assert holds(int(number), reason), (number, reason)
print(len(lines))
