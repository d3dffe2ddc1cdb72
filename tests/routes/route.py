"""A row of the tables. Names in braces are the ids of the world's rows."""

from typing import NamedTuple


class Route(NamedTuple):
    """`who` gets `status` for a GET, and everyone else is turned away."""

    path: str
    who: frozenset
    status: int | tuple[int, ...] = 200
    # The page prints one of the world's secrets, so its absence for others means something.
    shows: bool = False


class Write(NamedTuple):
    """This POST changes something for `who`, and nothing for anyone else."""

    path: str
    who: frozenset
    body: dict
