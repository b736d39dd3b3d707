"""The installed Python package, as its users call it."""

import array
import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import typing
import unittest
import unittest.mock

import alpsp
from alpsp._library import library


def tool(*words):
    lines = subprocess.run(words, check=True, capture_output=True, text=True).stdout.splitlines()
    return [(n, tuple(primes)) for n, *primes in (map(int, line.split()) for line in lines)]


class Package(unittest.TestCase):
    def assert_no_thread_is_left(self):
        """The system lists a thread for a moment after its last instruction."""
        for _ in range(1000):
            if len(os.listdir("/proc/self/task")) == 1:
                return
            time.sleep(0.01)
        self.fail("a thread lives on")

    def test_answers(self):
        self.assertEqual(list(alpsp.tabulate(10**12)), tool("alpsp-tabulate", "-B", "1e12"))
        self.assertEqual(alpsp.count(10**6, discriminant=5), {2: 9, 3: 22, 4: 3})
        self.assertEqual(alpsp.complete(6000893), tool("alpsp-complete", "6000893"))
        self.assertEqual(alpsp.complete(46189, 10**9), [(88174801, (11, 13, 17, 19, 23, 83))])
        self.assertEqual(alpsp.check(561, family="carmichael"), (3, 11, 17))
        self.assertIsNone(alpsp.check(561))
        self.assertIs(alpsp.fools(5459, "strong-lucas"), True)
        self.assertTrue(alpsp.fools(3215031751, ["strong", "fermat"], base=[2, 3, 5, 7]))
        self.assertFalse(alpsp.fools(3215031751, "strong", base=11))

    def test_keywords(self):
        found = alpsp.tabulate(
            "1e6", start=324, multiple_of=19, factors=3, largest_prime=(None, 60), threads=1
        )
        self.assertEqual(list(found), [(17119, (17, 19, 53))])
        halves = [alpsp.count(10**9, family="lucas-carmichael", shard=(i, 2)) for i in (1, 2)]
        self.assertEqual(sum(sum(half.values()) for half in halves), 791)

    def test_pseudoprimes_of_a_test(self):
        found = list(alpsp.tabulate(10**10, test="strong", base=[2, 3]))
        self.assertEqual(found[0], (1373653, (829, 1657)))
        self.assertEqual(found, tool("alpsp-tabulate", "--test=strong", "--base=2,3", "-B1e10"))
        self.assertEqual(alpsp.count(200, test="fermat", base=5), {2: 1, 3: 1})
        first = alpsp.tabulate(first=1, test=["lucas", "frobenius"], parameters=(3, -5))
        self.assertEqual(list(first), [(13333, (67, 199))])
        self.assertEqual(alpsp.count(10**5, discriminant=1, test="strong"), {3: 3})
        self.assertEqual(alpsp.count(10**6, base=3), alpsp.count(10**6))
        found = [n for n, _ in alpsp.complete(46189, discriminant=5, test="euler")]
        self.assertEqual(found, [17658567813601, 23115923797681])
        self.assertRaisesRegex(ValueError, "needs a test", alpsp.count, 100, family="any")

    def test_filters_on_primes(self):
        table = list(alpsp.tabulate(10**9, discriminant=1))
        wanted = [
            (n, primes)
            for n, primes in table
            if primes[0] >= 11 and n % 8 in (1, 3) and all(p % 4 == 3 for p in primes)
        ]
        filters = {"least_prime": (11, None), "prime_residue": (3, 4), "residue": ([1, 3], 8)}
        self.assertGreater(len(wanted), 5)
        self.assertEqual(list(alpsp.tabulate(10**9, discriminant=1, **filters)), wanted)
        self.assertEqual(list(alpsp.tabulate(first=5, discriminant=1, **filters)), wanted[:5])
        self.assertEqual(alpsp.count(first=3, discriminant=1), {3: 3})
        self.assertEqual(next(alpsp.tabulate(first=10**9)), (323, (17, 19)))
        everything = alpsp.complete(46189)
        for residue in (1, 3):
            wanted = [record for record in everything if record[0] % 4 == residue]
            self.assertEqual(alpsp.complete(46189, residue=f"{residue} mod 4"), wanted)
        self.assertEqual(alpsp.complete(46189, first=2, least_prime=11), everything[:2])
        self.assertEqual(alpsp.complete(46189, prime_residue=(1, 4)), [])
        self.assertTrue(alpsp.fools(13333, "frobenius", parameters=(3, -5)))

    def test_integers_of_any_size(self):
        self.assertIsNone(alpsp.check(3 * 10**9000 + 3))
        twin = 10**310 + 390997
        self.assertEqual(alpsp.check(twin * (twin + 2)), (twin, twin + 2))

    def test_past_ten_to_the_27(self):
        least = tool("alpsp-tabulate", "-d1", "-k25", "--first=2")
        question = {"family": "carmichael", "factors": 25}
        self.assertEqual(list(alpsp.tabulate(first=2, **question)), least)
        self.assertEqual(list(alpsp.tabulate(least[1][0], **question)), least[:1])
        self.assertEqual(alpsp.count(least[1][0] + 1, start=least[0][0] + 1, **question), {25: 1})
        self.assertEqual(sum(alpsp.count(discriminant=1, largest_prime=163).values()), 57)
        self.assertRaisesRegex(ValueError, "14", alpsp.count, 10**28, factors=13)

    def test_construct(self):
        (n, _), = alpsp.construct(200, test="strong-lucas", twos=9, selfridge=-11)
        self.assertEqual((n % 1024, n % 5 in (1, 4)), (511, True))
        made = alpsp.construct(1024, family="carmichael", test="strong", base=[2, 3], seed=7)
        options = "-d1 --bits=1024 --test=strong --base=2,3 --seed=7"
        self.assertEqual(made, tool("alpsp-construct", *options.split()))
        self.assertTrue(alpsp.fools(made[0][0], "strong", base=[2, 3]))
        self.assertEqual([n.bit_length() for n, _ in alpsp.construct(99, records=3)], [99] * 3)
        self.assertRaisesRegex(ValueError, "bits would do", alpsp.construct, 64, base="primes:200")
        self.assertRaisesRegex(ValueError, "bpsw", alpsp.construct, 64, test=["strong", "bpsw"])
        self.assertRaises(TypeError, alpsp.construct, 64, factors=3)

    def test_errors(self):
        for wrong in ({"family": "fermat"}, {"discriminant": 7}, {"start": -1}, {"start": "1\0"}):
            self.assertRaises(ValueError, alpsp.tabulate, 1000, **wrong)
        self.assertRaisesRegex(TypeError, "multiple_of", alpsp.count, 1000, colour=1)
        self.assertRaises(TypeError, alpsp.tabulate, 1e23)
        self.assertRaisesRegex(ValueError, "strong-lucas", alpsp.fools, 9, "miller")
        self.assertRaisesRegex(ValueError, "which is 529", alpsp.check, "561 = 3*11*16+1")

    def test_a_failure_of_the_system(self):
        with unittest.mock.patch.dict(os.environ, TMPDIR="/nonexistent"):
            self.assertRaisesRegex(OSError, "TMPDIR", alpsp.tabulate, 10**20)

    def test_floats(self):
        self.assertEqual(alpsp.count(1e4), alpsp.count(10**4))
        self.assertEqual(alpsp.count(1e22, factors=19), {})
        for inexact in (1e23, 2.0**70, 9007199254740993.0, 1.5, float("inf"), float("nan")):
            self.assertRaisesRegex(ValueError, "not exactly", alpsp.count, inexact)

    def test_arrays_are_ranges(self):
        ends = array.array("q", [3, 4])
        self.assertEqual(alpsp.count(10**6, factors=ends), {3: 22, 4: 3})
        self.assertRaises(TypeError, alpsp.count, 10**6, factors=range(3, 5))

    def test_type_hints(self):
        for name in alpsp.__all__:
            self.assertIn("return", typing.get_type_hints(getattr(alpsp, name)))

    def test_interrupt(self):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for call in (
            lambda: list(alpsp.tabulate(10**25)),
            lambda: list(alpsp.tabulate(first=10**9)),
            lambda: alpsp.complete(1, 10**27),
            lambda: alpsp.check(2**23209 - 1),
        ):
            timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
            timer.start()
            self.assertRaises(KeyboardInterrupt, call)
            timer.join()
            self.assert_no_thread_is_left()

    def test_interrupt_at_any_moment(self):
        """Short calls in a loop, so that the signal falls where they begin and end."""
        def ask(n, seconds):
            signal.setitimer(signal.ITIMER_REAL, seconds)
            while not dropped.called:
                self.assertEqual(alpsp.check(n), (17, 19))

        signal.signal(signal.SIGALRM, signal.default_int_handler)
        with unittest.mock.patch("sys.unraisablehook") as dropped:
            for n in (323, "17*19"):  # decided on this thread, and on another
                for microseconds in list(range(1, 600)) * 3:
                    self.assertRaises(KeyboardInterrupt, ask, n, microseconds / 1e6)
                    dropped.assert_not_called()
        self.assert_no_thread_is_left()

    def test_an_interrupted_call_ends_before_its_caller_goes_on(self):
        count, results = library.alpsp_count, []

        def interrupted(*arguments):
            os.kill(os.getpid(), signal.SIGINT)
            results.append(count(*arguments))

        signal.signal(signal.SIGINT, signal.default_int_handler)
        with unittest.mock.patch.object(library, "alpsp_count", interrupted):
            self.assertRaises(KeyboardInterrupt, alpsp.count, 10**25)
            self.assertEqual([result < 0 for result in results], [True])

    def test_a_query_is_freed(self):
        with unittest.mock.patch.object(library, "alpsp_free", wraps=library.alpsp_free) as free:
            table = alpsp.tabulate(1000)
            self.assert_no_thread_is_left()
            self.assertEqual((next(table), free.call_count), ((323, (17, 19)), 0))
            del table
            self.assertEqual(free.call_count, 1)

    def test_progress(self):
        def give_up(share):
            if 0 < share < 1:
                raise TimeoutError

        self.assertRaises(TimeoutError, alpsp.count, 10**19, progress=give_up)

    def test_fork(self):
        expected = alpsp.count(10**10, threads=2)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            self.assertEqual(pool.map(alpsp.count, [10**10] * 2), [expected] * 2)

    def test_tables_side_by_side(self):
        pairs = zip(alpsp.tabulate(10**4), alpsp.tabulate(10**4, discriminant=1))
        firsts = [(a[0], b[0]) for a, b in itertools.islice(pairs, 2)]
        self.assertEqual(firsts, [(323, 561), (6601, 1105)])

    def test_affinity(self):
        code = "import os, alpsp; alpsp.count(10**9); print(len(os.sched_getaffinity(0)))"
        bound = dict(os.environ, OMP_PROC_BIND="true")
        seen = subprocess.check_output([sys.executable, "-c", code], env=bound)
        self.assertEqual(int(seen), len(os.sched_getaffinity(0)))


unittest.main()
