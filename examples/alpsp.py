"""alpsp from Python or Sage: python3 alpsp.py"""

import sys

# This file has the name of the package, so its own folder must not be searched first.
sys.path.append(sys.path.pop(0))

import alpsp  # noqa: E402

for n, primes in alpsp.tabulate(3000, family="lucas-carmichael"):
    print(n, list(primes))
