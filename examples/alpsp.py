"""alpsp from Python or Sage: python3 alpsp.py"""

import sys
from pathlib import Path

# This file has the name of the package, so its own folder must not be searched.
sys.path = [each for each in sys.path if Path(each).resolve() != Path(__file__).resolve().parent]

import alpsp  # noqa: E402

for n, primes in alpsp.tabulate(3000, family="lucas-carmichael"):
    print(n, list(primes))
