"""Runs Python on the arguments, into the file `out`, and prints seconds, peak bytes and status.

A child inherits its parent's peak memory, so the parent must be a process as small as this one.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path

with Path("out").open("wb") as out:
    start = time.perf_counter()
    status = subprocess.call([sys.executable, *sys.argv[1:]], stdout=out, stderr=subprocess.DEVNULL)
    seconds = time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(seconds, peak * (1 if sys.platform == "darwin" else 1024), status)
