"""`FUZZ_ROUNDS=200000 pytest` on this file searches for a minute or two."""

import os
from io import BytesIO
from random import Random

from invoices.supply.mscons.content import content_of
from invoices.supply.mscons.edifact import Interchange
from invoices.supply.mscons.messages import read_message
from netzportal.faults import Refused
from tests.invoices.supply.mscons import interchanges as make

YEAR = ("202501010500", "202601010500")
SEED = make.interchange(
    make.message("51238696781", make.hours(["1.5", 2]), make.series(make.Z, *make.value(1, *YEAR))),
    make.message("X", make.reading(5, YEAR[0]), make.series(make.ENERGY, *make.value(9, *YEAR))),
    make.message("", cancels="D1"),
).encode()
PIECES = [*(bytes([byte]) for byte in b"'+:?.,- 09\x00\xb2\xff"), b"9" * 30, b"102", b"304", b"99"]


def mutated(random):
    segments = SEED.split(b"\n")
    if random.random() < 0.5:
        segments[random.randrange(len(segments))] = random.choice(segments)
    data = b"".join(segments)
    for _change in range(random.randrange(3)):
        at = random.randrange(len(data))
        data = data[:at] + random.choice([b"", *PIECES]) + data[at + random.randrange(4) :]
    return data


def is_sound(data):
    try:
        interchange = Interchange(BytesIO(data))
        messages = [read_message(m, interchange.decimal_marks) for m in interchange.messages()]
    except Refused:
        return False
    contents = [content_of(location) for each in messages for location in each.locations]
    for content in contents:
        assert content.described()
        assert all(start % 60 == 0 and hour.kwh >= 0 for start, hour in content.hours.items())
    return not interchange.faults and not any(content.faults for content in contents)


def test_a_mutated_file_is_read_or_refused_and_never_crashes():
    random = Random(1)
    rounds = int(os.environ.get("FUZZ_ROUNDS", "1000"))
    assert {is_sound(mutated(random)) for _round in range(rounds)} == {True, False}


def test_a_file_that_is_cut_anywhere_is_refused():
    assert [end for end in range(len(SEED) + 1) if is_sound(SEED[:end])] == [len(SEED)]
