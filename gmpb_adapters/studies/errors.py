"""Telling a refusal of bad input from a failure of running code, which must keep its traceback."""

import contextlib
import dis
from collections.abc import Iterator

from gmpb_adapters.user_code.importing import UserCodeError
from gmpb_adapters.user_code.ownership import OUR_PACKAGES


def is_refusal(error: BaseException) -> bool:
    """Whether this library raised the error on purpose, so that its message says all."""
    if not isinstance(error, OSError | TypeError | ValueError) or isinstance(error, UserCodeError):
        return False
    last = error.__traceback__
    while last is not None and last.tb_next is not None:
        last = last.tb_next
    if last is None or last.tb_frame.f_globals.get("__name__", "").partition(".")[0] not in OUR_PACKAGES:
        return False
    return dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"


@contextlib.contextmanager
def located(place: str) -> Iterator[None]:
    """Say in a refusal where the bad value stands."""
    try:
        yield
    except (TypeError, ValueError) as error:
        if not place or not is_refusal(error):
            raise
        raise (TypeError if isinstance(error, TypeError) else ValueError)(f"{place}: {error}") from error
