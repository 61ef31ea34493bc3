"""Prints random ASN.1 schemas, with values that asn1tools encoded and then decoded, as JSON."""

import json
import random
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import asn1tools

Generator = Callable[[], Any]

rng = random.Random(20240317)


def integer(bits: int) -> int:
    return rng.randrange(-(2 ** rng.randint(0, bits - 1)), 2 ** rng.randint(0, bits - 1))


def text(alphabet: str) -> Generator:
    return lambda: "".join(rng.choices(alphabet, k=rng.choice([0, 3, 150])))


def bit_string() -> tuple[bytes, int]:
    bits = rng.randint(0, 20)
    return (rng.getrandbits(bits) << (-bits % 8)).to_bytes((bits + 7) // 8, "big"), bits


def time() -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=rng.randrange(2**31))


# Each with a default, where asn1tools can fill one in.
LEAVES: list[tuple[str, Generator, str | None]] = [
    ("BOOLEAN", lambda: rng.random() < 0.5, "TRUE"),
    ("INTEGER", lambda: integer(64), "-7"),
    ("INTEGER", lambda: integer(200), None),
    ("INTEGER (-40000..40000)", lambda: integer(16), "300"),
    ("ENUMERATED { red, green(7), blue(-300) }", lambda: rng.choice(["red", "green", "blue"]), "green"),
    ("NULL", lambda: None, None),
    ("REAL", lambda: rng.uniform(-1, 1) * 10.0 ** rng.randint(-30, 30), None),
    ("OCTET STRING", lambda: rng.randbytes(rng.choice([0, 5, 300])), None),
    ("BIT STRING", bit_string, None),
    ("OBJECT IDENTIFIER", lambda: f"1.{rng.randrange(40)}.{rng.getrandbits(70)}", None),
    ("UTF8String", text("aé€😀"), '"none"'),
    ("IA5String", text("ab 0\0"), None),
    ("BMPString", text("aé€"), None),
    ("UTCTime", time, None),
    ("GeneralizedTime", time, None),
]


class Schema:
    def __init__(self) -> None:
        self.tagging = rng.choice(["IMPLICIT", "EXPLICIT", "AUTOMATIC"])
        self.assignments: list[str] = []

    def any_type(self, depth: int) -> tuple[str, Generator, str | None]:
        if depth == 0 or rng.random() < 0.55:
            return rng.choice(LEAVES)
        kind = rng.choice(["SEQUENCE", "SET", "CHOICE", "SEQUENCE OF"])
        notation, generate = self.list_type(depth) if kind == "SEQUENCE OF" else self.structure(kind, depth)
        name = f"T{len(self.assignments)}"
        self.assignments.append(f"{name} ::= {notation}")
        return name, generate, None

    def list_type(self, depth: int) -> tuple[str, Generator]:
        element, generate, _ = self.any_type(depth - 1)
        return f"SEQUENCE OF {element}", lambda: [generate() for _ in range(rng.randint(0, 3))]

    def structure(self, kind: str, depth: int) -> tuple[str, Generator]:
        lines: list[str] = []
        members: list[tuple[str, Generator, bool]] = []
        for index, number in enumerate(rng.sample([0, 1, 2, 5, 30, 31, 127, 128, 20000], rng.randint(1, 6))):
            notation, generate, default = self.any_type(depth - 1)
            tag = f"[{rng.choice(['', 'APPLICATION ', 'PRIVATE '])}{number}] {rng.choice(['', '', 'EXPLICIT '])}"
            suffix = "" if kind == "CHOICE" else rng.choice(["", " OPTIONAL", f" DEFAULT {default}" if default else ""])
            lines.append(f"m{index} {'' if self.tagging == 'AUTOMATIC' else tag}{notation}{suffix}")
            members.append((f"m{index}", generate, suffix != ""))

        def value() -> Any:
            if kind == "CHOICE":
                name, alternative, _ = rng.choice(members)
                return name, alternative()
            return {name: member() for name, member, optional in members if not optional or rng.random() < 0.5}

        return f"{kind} {{ {', '.join(lines)} }}", value


def plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: plain(member) for name, member in value.items()}
    if isinstance(value, list):
        return [plain(element) for element in value]
    if isinstance(value, tuple):
        return {value[0]: plain(value[1])} if isinstance(value[0], str) else {"hex": value[0].hex(), "bits": value[1]}
    if isinstance(value, bytes | bytearray):
        return value.hex()
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%dT%H:%M:%SZ")
    return str(value) if isinstance(value, int) and abs(value) >= 2**53 else value


def case() -> dict[str, Any]:
    schema = Schema()
    notation, generate = schema.structure(rng.choice(["SEQUENCE", "SET"]), 4)
    lines = [f"M DEFINITIONS {schema.tagging} TAGS ::= BEGIN", f"Rec ::= {notation}", *schema.assignments, "END"]
    codec = asn1tools.compile_string("\n".join(lines), "ber")
    records: list[bytes] = []
    expected: list[Any] = []
    for _ in range(20):
        record = codec.encode("Rec", generate())
        # asn1tools cannot read some of its own records: a short tag at the very end, where a longer one may come.
        with suppress(asn1tools.DecodeError):
            expected.append(plain(codec.decode("Rec", record)))
            records.append(record)
    return {"schema": "\n".join(lines), "hex": b"".join(records).hex(), "expected": expected}


print(json.dumps([case() for _ in range(150)]))
