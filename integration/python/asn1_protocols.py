"""Prints random messages of a protocol as JSON, each with pycrate's encoding.

The arguments are the schema's file, the type as Module.Type, aper or uper, and how many to make.
"""

import json
import random
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from asn1_oracles import pycrate_module

rng = random.Random(20261224)

# A value as pycrate takes it, and as a row has it.
Pair = tuple[Any, Any]


class NoValueError(Exception):
    """The type needs an object from a set that is empty."""


def within(constraint: Any, span: int | None) -> int:
    """A number that a constraint allows, and at most `span` above its least."""
    if constraint is None:
        return rng.randint(0, span or 2**40)
    part = rng.choice(constraint.root)
    if isinstance(part, int):
        return part
    high = part.lb + 99 if part.ub is None else part.ub
    return rng.randint(part.lb, high if span is None else min(high, part.lb + span))


def type_name(given: Any) -> str:
    return given._typeref.called[1] if given._typeref else given.TYPE


def sequence(given: Any) -> Pair:
    """Where members are fields of a class, one object gives them all."""
    tables = [member._const_tab.get_val() for member in given._cont.values() if member._const_tab is not None]
    objects = (tables[0].root or []) + (tables[0].ext or []) if tables else [{}]
    if not objects:
        raise NoValueError
    chosen = rng.choice(objects)
    theirs, ours = {}, {}
    for name, member in given._cont.items():
        is_optional = member._opt or member._def is not None
        if is_optional and rng.random() < 0.5 and member._def is None:
            continue
        try:
            theirs[name], ours[name] = field(member, chosen) if member._const_tab is not None else value(member)
        except NoValueError:
            if not is_optional:
                raise
    return theirs, ours


def field(member: Any, chosen: dict[str, Any]) -> Pair:
    if member._const_tab_id not in chosen:
        raise NoValueError
    setting = chosen[member._const_tab_id]
    if member.TYPE != "OPEN_TYPE":
        return setting, setting
    theirs, ours = value(setting)
    return (type_name(setting), theirs), {type_name(setting).replace(" ", "_"): ours}


def value(given: Any) -> Pair:
    kind = given.TYPE
    if kind in ("OCTET STRING", "BIT STRING") and given._const_cont is not None:
        theirs, ours = value(given._const_cont)
        return (type_name(given._const_cont), theirs), ours
    if kind == "SEQUENCE":
        return sequence(given)
    if kind == "SEQUENCE OF":
        pairs = [value(given._cont) for _ in range(within(given._const_sz, 3))]
        return [theirs for theirs, _ in pairs], [ours for _, ours in pairs]
    if kind == "CHOICE":
        name = rng.choice(list(given._cont))
        theirs, ours = value(given._cont[name])
        return (name, theirs), {name: ours}
    return leaf(given)


def leaf(given: Any) -> Pair:
    kind = given.TYPE
    if kind == "NULL":
        return 0, True
    if kind == "OCTET STRING":
        octets = rng.randbytes(within(given._const_sz, 40))
        return octets, octets.hex()
    if kind == "BIT STRING":
        count = within(given._const_sz, 40)
        bits = rng.getrandbits(count)
        return (bits, count), {"hex": (bits << (-count % 8)).to_bytes((count + 7) // 8, "big").hex(), "bits": count}
    if kind == "INTEGER":
        number = within(given._const_val, None)
        return number, str(number) if abs(number) >= 2**53 else number
    if kind == "BOOLEAN":
        plain: Any = rng.random() < 0.5
    elif kind == "ENUMERATED":
        plain = rng.choice(list(given._cont))
    elif kind.endswith("String"):
        plain = "".join(rng.choices("0123456789", k=within(given._const_sz, 20)))
    else:
        raise NoValueError
    return plain, plain


def main(schema: str, name: str, rules: str, count: str) -> None:
    module, root = name.replace("-", "_").split(".")
    text = "\n".join(Path(path).read_text() for path in schema.split(","))
    message = getattr(getattr(pycrate_module(text), module), root)
    cases = []
    while len(cases) < int(count):
        with suppress(NoValueError):
            theirs, ours = value(message)
            cases.append({"hex": getattr(message, f"to_{rules}")(theirs).hex(), "expected": ours})
    print(json.dumps(cases))


main(*sys.argv[1:])
