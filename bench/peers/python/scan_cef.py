"""Parses each line of a file with pycef, and prints the count and the total of dpt."""

import json
import sys
import time

import pycef

start = time.perf_counter()
rows = total = 0
with open(sys.argv[1], encoding="utf-8") as lines:
    for line in lines:
        total += int(pycef.parse(line).get("dpt", 0))
        rows += 1
print(json.dumps({"rows": rows, "sum": total, "seconds": time.perf_counter() - start}))
