"""When to collect the garbage that making a PDF leaves."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collecting_afterwards() -> Iterator[None]:
    """A document's objects live until it is done. Collecting earlier finds none of them, and
    moves them to the old generation, where the remains of hundreds of documents would pile up."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
