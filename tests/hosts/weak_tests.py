"""Primality tests that are too weak by design. The composite cases must catch each one."""

import functools
import math
import sys

PRIMES = [p for p in range(2, 1000) if all(p % q for q in range(2, p))]
SEVEN = (2, 325, 9375, 28178, 450775, 9780504, 1795265022)


def jacobi(a, n):
    a, sign = a % n, 1
    while a:
        if a % 2 == 0:
            a, sign = a // 2, -sign if n % 8 in (3, 5) else sign
        else:
            a, n, sign = n % a, a, -sign if a % 4 == n % 4 == 3 else sign
    return sign if n == 1 else 0


def twos(m):
    return (m & -m).bit_length() - 1


@functools.lru_cache(None)
def strong_to(n, a):
    x = pow(a, (n - 1) >> twos(n - 1), n)
    return x == 1 or any(pow(x, 2**i, n) == n - 1 for i in range(twos(n - 1)))


def strong(n, bases):
    return all(strong_to(n, a) for a in bases)


def lucas(p, q, k, n):
    """U and V at the index k."""
    u, following = 0, 1
    for bit in bin(k)[2:]:
        u, following = u * (2 * following - p * u) % n, (following**2 - q * u * u) % n
        if bit == "1":
            u, following = following, (p * following - q * u) % n
    return u, (2 * following - p * u) % n


def strong_lucas(n, p, q):
    k = n - jacobi(p * p - 4 * q, n)
    return lucas(p, q, k >> twos(k), n)[0] == 0 or any(
        lucas(p, q, k >> i, n)[1] == 0 for i in range(1, twos(k) + 1)
    )


def selfridge(n, endless):
    """`endless` stands for a search that would not end."""
    for d in range(5, 1000, 2):
        d = d if d % 4 == 1 else -d
        if jacobi(d, n) < 0:
            return strong_lucas(n, 1, (1 - d) // 4)
    return endless


def extra_strong_lucas(n):
    p = next((p for p in range(3, 1000) if jacobi(p * p - 4, n) < 0), None)
    return p is not None and strong_lucas(n, p, 1)


def is_square(n):
    return math.isqrt(n) ** 2 == n


def bpsw(n):
    return strong(n, [2]) and not is_square(n) and selfridge(n, True)


def fermat_and_fibonacci(n):
    return pow(2, n - 1, n) == 1 and lucas(1, -1, n - jacobi(5, n), n)[0] == 0


# Each with the sizes, in bits, at which it must be caught. All try the primes below 1000 first.
WORDS = [32, 33, 63, 64, 65]
LARGE = [128, 256, 512, 1024, 2048]
FAULTS = {
    "one base": (lambda n: strong(n, [2]), WORDS + [129] + LARGE),
    "two bases": (lambda n: strong(n, [2, 3]), WORDS + [129] + LARGE),
    "three bases": (lambda n: strong(n, [2, 3, 5]), WORDS + [129] + LARGE),
    "the bases for 32 bits": (lambda n: strong(n, [2, 7, 61]), [33, 64]),
    "eleven bases for 64 bits": (lambda n: strong(n, PRIMES[:11]), [62]),
    "the twelve bases for 64 bits": (lambda n: strong(n, PRIMES[:12]), [79] + LARGE),
    "the seven bases for 64 bits": (lambda n: strong(n, SEVEN), LARGE),
    "forty fixed bases": (lambda n: strong(n, PRIMES[:40]), [1024, 2048]),
    "Fermat alone": (lambda n: all(pow(a, n - 1, n) == 1 for a in PRIMES[:5]), WORDS + LARGE),
    "Solovay-Strassen to fixed bases": (
        lambda n: all(pow(a, n // 2, n) == jacobi(a, n) % n for a in (2, 3)),
        WORDS + LARGE,
    ),
    "strong Lucas alone": (lambda n: selfridge(n, False), WORDS + LARGE),
    "extra strong Lucas alone": (extra_strong_lucas, WORDS + LARGE),
    "Fermat and Fibonacci": (fermat_and_fibonacci, LARGE),
    "Baillie-PSW with 5 for its discriminant": (
        lambda n: strong(n, [2]) and strong_lucas(n, 1, -1),
        LARGE,
    ),
    "Baillie-PSW with no check for squares": (
        lambda n: strong(n, [2]) and selfridge(n, True),
        [21, 24],
    ),
}

if __name__ == "__main__":
    with open(sys.argv[1]) as lines:
        cases = [int(line.split()[0]) for line in lines if not line.startswith("#")]
    cases = [n for n in cases if math.gcd(n, math.prod(PRIMES)) == 1]
    assert not any(map(bpsw, cases))
    for name, (test, sizes) in FAULTS.items():
        assert all(map(test, [1009, 2**61 - 1, 2**127 - 1])), name
        for bits in sizes:
            assert any(test(n) for n in cases if n.bit_length() == bits), (name, bits)
        print("caught:", name)
