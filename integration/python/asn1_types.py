"""Random ASN.1 types with constraints and extensions, and random values of them."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any


@dataclass
class Value:
    """One value, as each side writes it."""

    expected: Any
    asn1tools: Any
    pycrate: Any


@dataclass
class Type:
    notation: str
    make: Callable[[], Value]
    default: tuple[str, Any] | None = None


ALPHABETS = {
    "NumericString": "0123456789 ",
    "PrintableString": "ABXYZabz019 '()+,-./:=?",
    "VisibleString": "ABZabz019 <&>~",
    "IA5String": "ABZabz019 <&>~",
    "BMPString": "aé€Ж",
    "UniversalString": "aé€😀",
    "UTF8String": "aé€😀<",
}
SPANS = [0, 1, 2, 7, 254, 255, 256, 65535, 65536, 2**24, 2**32 - 1, 2**32, 2**53, 2**64 - 1, 2**70]
SIZES = [(0, 0), (1, 1), (2, 2), (3, 3), (16, 16), (17, 17), (0, 1), (0, 2), (1, 4), (0, 255), (2, 300), (1, 70000)]


def same(value: Any) -> Value:
    return Value(value, value, value)


class Types:
    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.tagging = rng.choice(["AUTOMATIC", "AUTOMATIC", "IMPLICIT", "EXPLICIT"])
        self.assignments: list[str] = []

    def any_type(self, depth: int) -> Type:
        if depth == 0 or self.rng.random() < 0.6:
            makers = [self.integer, self.integer, self.enumerated, self.octets, self.bits, self.text, self.text]
            return self.rng.choice([*makers, self.plain])()
        kind = self.rng.choice(["SEQUENCE", "SET", "CHOICE", "SEQUENCE OF"])
        return self.named(self.list_of(depth) if kind == "SEQUENCE OF" else self.structure(kind, depth))

    def named(self, given: Type) -> Type:
        name = f"T{len(self.assignments)}"
        self.assignments.append(f"{name} ::= {given.notation}")
        return Type(name, given.make, given.default)

    def plain(self) -> Type:
        rng = self.rng

        def oid() -> Value:
            arcs = (1, rng.randrange(40), rng.getrandbits(rng.choice([3, 30, 70])))
            text = ".".join(map(str, arcs))
            return Value(text, text, arcs)

        def real() -> Value:
            # In XER, asn1tools prints other numbers inexactly.
            mantissa, exponent = 2 * rng.randrange(-4, 5) + 1, rng.randint(-8, 0)
            return Value(mantissa * 2.0**exponent, mantissa * 2.0**exponent, (mantissa, 2, exponent))

        def time() -> Value:
            instant = datetime(1970, 1, 1) + timedelta(seconds=60 * rng.randrange(2**25) + rng.randint(1, 59))
            parts = (*instant.strftime("%y %m %d %H %M %S").split(), "Z")
            return Value(instant.strftime("%Y-%m-%dT%H:%M:%SZ"), instant, parts)

        return rng.choice(
            [
                Type("BOOLEAN", lambda: same(rng.random() < 0.5), ("TRUE", True)),
                Type("NULL", lambda: Value(True, None, 0)),
                Type("OBJECT IDENTIFIER", oid),
                Type("REAL", real),
                Type("UTCTime", time),
            ]
        )

    def integer(self) -> Type:
        rng = self.rng
        low = rng.choice([0, 0, 1, -1, -128, 1000, -(2**40)])
        high = low + rng.choice(SPANS)
        forms = ["", f"({low}..MAX)", f"(MIN..{high})", f"({low}..{high}, ...)", *[f"({low}..{high})"] * 5]
        form = rng.choice(forms)

        def make() -> Value:
            value = rng.choice([low, high, rng.randint(low, high), min(high, low + rng.randrange(300))])
            if "..." in form and rng.random() < 0.3:
                value = rng.choice([low - rng.randint(1, 999), high + rng.randint(1, 999)])
            return Value(str(value) if abs(value) >= 2**53 else value, value, value)

        return Type(f"INTEGER {form}", make, (str(low), low))

    def enumerated(self) -> Type:
        rng = self.rng
        numbers = rng.sample(range(-5, 300), rng.choice([1, 2, 3, 8, 9, 260]))
        items = [f"e{index}({number})" for index, number in enumerate(numbers)]
        names = [f"e{index}" for index in range(len(items))]
        if rng.random() < 0.4:
            added = [f"x{index}" for index in range(rng.choice([0, 1, 3, 70]))]
            items += ["...", *(f"{name}({300 + index})" for index, name in enumerate(added))]
            names += added
        return self.named(Type(f"ENUMERATED {{ {', '.join(items)} }}", lambda: same(rng.choice(names)), ("e0", "e0")))

    def size(self, longest: int) -> tuple[str, Callable[[], int]]:
        """A SIZE constraint, perhaps empty, and a maker of sizes. Some are long enough to come in fragments."""
        rng = self.rng
        if rng.random() < 0.25:
            return "", lambda: min(longest, rng.choices([0, 3, 130, 16384, 20000, 82000], [30, 99, 9, 1, 1, 1])[0])
        low, high = rng.choice([size for size in SIZES if size[0] <= longest])
        if rng.random() < 0.2 and high < longest < 2**17 and high < 2**16:
            return f"SIZE ({low}..{high}, ...)", lambda: rng.choice([low, high, high + 1])
        return f"SIZE ({low}..{high})", lambda: rng.randint(low, min(high, longest, low + 20))

    def octets(self) -> Type:
        constraint, size = self.size(99999)

        def make() -> Value:
            value = self.rng.randbytes(size())
            return Value(value.hex(), value, value)

        return Type(f"OCTET STRING {constraint and f'({constraint})'}", make)

    def bits(self) -> Type:
        constraint, size = self.size(99999)

        def make() -> Value:
            count = size()
            number = self.rng.getrandbits(count)
            packed = (number << (-count % 8)).to_bytes((count + 7) // 8, "big")
            return Value({"bytes": packed.hex(), "bits": count}, (packed, count), (number, count))

        return Type(f"BIT STRING {constraint and f'({constraint})'}", make)

    def text(self) -> Type:
        rng = self.rng
        kind = rng.choice(list(ALPHABETS))
        alphabet = ALPHABETS[kind]
        constraint, size = self.size(20000)
        notation = f"{kind} {constraint and f'({constraint})'}"
        if kind in ("PrintableString", "VisibleString", "IA5String") and "..." not in constraint and rng.random() < 0.4:
            permitted, alphabet = rng.choice([('"AB"', "AB"), ('"0".."9"', "0189"), ('"A".."Z" | "a".."z"', "AZaz")])
            notation = f"{kind} (FROM ({permitted})) {constraint and f'({constraint})'}"
        return Type(notation, lambda: same("".join(rng.choices(alphabet, k=size()))))

    def list_of(self, depth: int) -> Type:
        element = self.any_type(depth - 1)
        constraint, size = self.size(3)

        def make() -> Value:
            values = [element.make() for _ in range(size())]
            return Value(*([getattr(value, side) for value in values] for side in ("expected", "asn1tools", "pycrate")))

        return Type(f"SEQUENCE {constraint and f'({constraint})'} OF {element.notation}", make)

    def structure(self, kind: str, depth: int) -> Type:
        rng = self.rng
        count = rng.randint(1, 7)
        root = rng.randint(1, count) if rng.random() < 0.4 else None
        tags = rng.sample(range(40), count)
        if root is not None:
            tags = tags[:root] + [50 + index for index in range(count - root)]
        members: list[Member] = []
        for index in range(count):
            given = self.any_type(depth - 1)
            suffixes = ["", " OPTIONAL", f" DEFAULT {given.default[0]}" if given.default else ""]
            suffix = "" if kind == "CHOICE" else rng.choice(suffixes)
            tag = "" if self.tagging == "AUTOMATIC" else f"[{tags[index]}] "
            members.append(Member(f"m{index}", given, suffix, f"m{index} {tag}{given.notation}{suffix}"))
        lines = [member.line for member in members]
        if root is not None:
            if kind == "SEQUENCE" and count - root >= 2 and rng.random() < 0.6:
                lines[root : root + 2] = [f"[[ {lines[root]}, {lines[root + 1]} ]]"]
            lines.insert(root, "...")
        make = (lambda: self.alternative(members)) if kind == "CHOICE" else (lambda: self.fields(members))
        return Type(f"{kind} {{ {', '.join(lines)} }}", make)

    def alternative(self, members: list["Member"]) -> Value:
        member = self.rng.choice(members)
        value = member.type.make()
        return Value({member.name: value.expected}, (member.name, value.asn1tools), (member.name, value.pycrate))

    def fields(self, members: list["Member"]) -> Value:
        result = Value({}, {}, {})
        for member in members:
            if member.suffix == "" or self.rng.random() < 0.5:
                value = member.type.make()
                result.expected[member.name] = value.expected
                result.asn1tools[member.name] = value.asn1tools
                result.pycrate[member.name] = value.pycrate
            elif member.type.default and "DEFAULT" in member.suffix:
                result.expected[member.name] = member.type.default[1]
        return result


@dataclass
class Member:
    name: str
    type: Type
    suffix: str
    line: str
