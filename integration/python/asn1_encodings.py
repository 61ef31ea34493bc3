"""Prints random schemas and values as JSON, with what asn1tools and pycrate make of each value in each encoding."""

import json
import random
import sys
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from typing import Any

import asn1tools
from asn1_oracles import pycrate_module
from asn1_types import Types, Value

Encoder = Callable[[Value], bytes]


def encoders(schema: str) -> dict[str, dict[str, Encoder]]:
    """By encoding, then by library. One that cannot compile the schema is left out."""
    found: dict[str, dict[str, Encoder]] = {"der": {}, "aper": {}, "uper": {}, "xer": {}}
    for rules, name in [("der", "der"), ("aper", "per"), ("uper", "uper"), ("xer", "xer")]:
        with suppress(Exception):
            codec = asn1tools.compile_string(schema, name)
            found[rules]["asn1tools"] = lambda value, codec=codec: codec.encode("Rec", value.asn1tools)
    with suppress(Exception):
        record = pycrate_module(schema).M.Rec
        for rules in ("der", "aper", "uper"):
            found[rules]["pycrate"] = lambda value, rules=rules: getattr(record, f"to_{rules}")(deepcopy(value.pycrate))
    return found


def hex_or_none(encode: Encoder, value: Value) -> str | None:
    try:
        return encode(value).hex()
    except Exception:
        return None


def case(rng: random.Random) -> dict[str, Any]:
    types = Types(rng)
    record = types.structure(rng.choice(["SEQUENCE", "SEQUENCE", "SET"]), rng.choice([1, 1, 2, 3]))
    lines = [f"M DEFINITIONS {types.tagging} TAGS ::= BEGIN", f"Rec ::= {record.notation}", *types.assignments, "END"]
    schema = "\n".join(lines)
    values = [record.make() for _ in range(8)]
    encodings = {
        rules: {library: [hex_or_none(encode, value) for value in values] for library, encode in libraries.items()}
        for rules, libraries in encoders(schema).items()
    }
    return {"schema": schema, "expected": [value.expected for value in values], "encodings": encodings}


seed, count = map(int, sys.argv[1:])
generator = random.Random(seed)
print(json.dumps([case(generator) for _ in range(count)]))
