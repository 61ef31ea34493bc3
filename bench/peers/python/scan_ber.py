"""Decodes every record of a file with asn1tools, and prints the count and the sessions' total duration."""

import json
import sys
import time
from pathlib import Path

import asn1tools

# No record is longer, and asn1tools copies whatever it is given.
WINDOW = 1024

schema = asn1tools.compile_files(sys.argv[1], "ber")
start = time.perf_counter()
data = Path(sys.argv[2]).read_bytes()
at = rows = total = 0
while at < len(data):
    (kind, record), length = schema.decode_with_length("Record", data[at : at + WINDOW])
    if kind == "session":
        total += record["duration"]
    at += length
    rows += 1
print(json.dumps({"rows": rows, "sum": total, "seconds": time.perf_counter() - start}))
