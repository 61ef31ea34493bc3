"""Decodes every message of a file of unaligned PER with pycrate, and prints the count and a total."""

import io
import json
import runpy
import sys
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path

from pycrate_asn1c.asnproc import PycrateGenerator, compile_text, generate_modules
from pycrate_asn1rt.asnobj import ASN1Obj
from pycrate_core.charpy import Charpy

# Its checks of the values that it has decoded are optional, and slow.
ASN1Obj._SAFE_VAL = ASN1Obj._SAFE_BND = ASN1Obj._SAFE_BNDTAB = False

with tempfile.TemporaryDirectory() as directory, redirect_stdout(io.StringIO()):
    compile_text(Path(sys.argv[1]).read_text())
    generate_modules(PycrateGenerator, f"{directory}/reports.py")
    report = runpy.run_path(f"{directory}/reports.py")["Reports"].Report

start = time.perf_counter()
bits = Charpy(Path(sys.argv[2]).read_bytes())
rows = total = 0
while bits.len_bit() > 0:
    report.from_uper(bits)
    total += report.get_val()["sequence"]
    rows += 1
print(json.dumps({"rows": rows, "sum": total, "seconds": time.perf_counter() - start}))
