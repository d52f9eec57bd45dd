"""The largest inputs that are read. Thirty years of daily returns on 5,000 assets fit."""

from netfolio.errors import DataError

MEGABYTE = 2**20
MAX_BYTES = 1024 * MEGABYTE
MAX_CELLS = 40_000_000
MAX_ROWS = 12_000_000
MAX_COLUMNS = 20_000
MAX_DATES = 200_000
MAX_SHEET_CELLS = 10_000_000
MAX_MEMBERS = 2_000

# Real tables shrink by a factor of 3 to 20 when packed, and compression bombs by about 1,000.
MAX_EXPANSION = 200
HARMLESS_BYTES = 8 * MEGABYTE


def check_count(count: int, limit: int, things: str, origin: str) -> None:
    """Refuse more than ``limit`` of something."""
    if count > limit:
        raise DataError(f"{origin} has more than {limit:,} {things}, the limit. Save only what you need.")


def check_shape(rows: int, columns: int, origin: str) -> None:
    """Refuse a table that is too long, too wide or too large."""
    check_count(rows, MAX_ROWS, "rows", origin)
    check_count(columns, MAX_COLUMNS, "columns", origin)
    check_count(rows * columns, MAX_CELLS, "cells", origin)


def unpacked_limit(packed: int) -> int:
    """The most bytes to which ``packed`` bytes may expand."""
    return min(MAX_BYTES, max(HARMLESS_BYTES, MAX_EXPANSION * packed))


def check_unpacked(unpacked: int, packed: int, origin: str) -> None:
    """Refuse a compression bomb."""
    if unpacked > unpacked_limit(packed):
        limit = f"{unpacked_limit(packed) // MEGABYTE:,} MB, the limit for a packed file of {packed:,} bytes"
        raise DataError(f"{origin} unpacks to more than {limit}. If it is a real table, unpack it first.")
