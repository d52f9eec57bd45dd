"""Downloads real daily bars from a public repository, one file a ticker, when the config asks for them."""

import json
import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path

from netfolio.data.stocks.download_folder import prepare, say
from netfolio.data.stocks.tickers import SP500_2020
from netfolio.errors import ConfigError, DataError
from netfolio.files import atomic, write_text
from netfolio.prose import joined

REPOSITORY = "Bluefin-Tuna/Yahoo-Finance-Historical-Data"
COMMIT = "8b34492b150d8478d353d7441e36978e1b3092e2"
HEADER = b"Date,Open,High,Low,Close,Adj Close,Volume"
RIGHTS = (
    f"The bars are Yahoo Finance's, as a third party uploaded them to {REPOSITORY} on GitHub. Yahoo's terms "
    "apply whatever the uploader's licence says: check that they allow your use, and do not pass them on."
)
BIAS = (
    "They hold survivors only, firms still listed in December 2020, and no delisting returns, so mean "
    "returns are too high."
)
# The tickers that a server does not have, each with the address that said so.
ABSENT = "absent.json"
ENOUGH = 10
THREADS = 6
PROGRESS_LINES = 5


def _checked(tickers: Sequence[str]) -> list[str]:
    names = sorted({ticker.upper() for ticker in tickers or SP500_2020})
    for name in names:
        if not re.fullmatch(r"[A-Z][A-Z0-9.-]{0,9}", name):
            raise ConfigError(f"stocks.tickers holds {name!r}. List symbols one by one, as in [AAPL, MSFT].")
    return names


def _check_bars(content: bytes) -> None:
    header, *rows = content.removeprefix(b"\xef\xbb\xbf").strip().splitlines() or [b""]
    if header != HEADER:
        raise DataError("what arrived is not a table of daily bars")
    if not rows or rows[-1].count(b",") != HEADER.count(b","):
        raise DataError("the transfer was cut short")


def _download(paths: dict[str, Path], base: str) -> None:
    """Save each ticker that the server has. Any other failure stops the rest, and keeps what is saved."""
    from netfolio.data.download import DownloadError, Fetcher

    fetcher = Fetcher()

    def save(ticker: str) -> int:
        try:
            content = fetcher.fetch(f"{base}/{REPOSITORY}/{COMMIT}/{ticker}.csv", _check_bars)
        except DownloadError as error:
            if error.absent:
                return 0
            raise
        with atomic(paths[ticker]) as partial:
            return partial.write_bytes(content)

    pool = ThreadPoolExecutor(THREADS)
    size = 0
    try:
        for done, future in enumerate(as_completed([pool.submit(save, ticker) for ticker in paths]), 1):
            size += future.result()
            if done * PROGRESS_LINES // len(paths) > (done - 1) * PROGRESS_LINES // len(paths):
                say(f"Daily bars: {done:,} of {len(paths):,} tickers done, {size / 1e6:,.0f} MB.")
    except DownloadError as error:
        raise DataError(f"{error} Finished files are kept: run again to download the rest.") from error
    finally:
        pool.shutdown(cancel_futures=True)


def obtain(
    tickers: Sequence[str], folder: Path, archive_url: str, *, offline: bool, dry_run: bool
) -> tuple[list[Path], list[str]]:
    """The files of ``tickers``, fetched where they are missing, and a note on those that the server lacks."""
    paths = {ticker: folder / f"{ticker}.csv" for ticker in _checked(tickers)}
    base = archive_url.rstrip("/")
    remembered = {}
    with suppress(OSError, ValueError, TypeError):  # a record that is missing or damaged means asking again
        remembered = dict(json.loads((folder / ABSENT).read_text(encoding="utf-8")))
    # What one server lacks another may have, if it can be asked.
    settled = {ticker for ticker, address in remembered.items() if offline or base in ("", address)}
    wanted = {ticker: path for ticker, path in paths.items() if not path.exists() and ticker not in settled}
    if wanted and (offline or not base):
        why = "the run is offline" if base else "archive_url is empty"
        remedy = "Run once without `offline` and NETFOLIO_OFFLINE" if base else "Set archive_url"
        raise ConfigError(
            f"stocks.source is public, but {why} and {folder} lacks {len(wanted):,} of the {len(paths):,} "
            f"tickers. {remedy}, or choose another source."
        )
    if wanted:
        verb = "A real run would download" if dry_run else "Downloading"
        say(f"{verb} the daily bars of {len(wanted):,} tickers, about 0.5 MB each, from {base} to {folder}.")
        say(f"{RIGHTS} {BIAS}")
    if wanted and not dry_run:
        prepare(folder)
        _download(wanted, base)
    present = {name: path for name, path in paths.items() if path.exists() or (dry_run and name in wanted)}
    absent = [ticker for ticker in paths if ticker not in present]
    if len(present) < min(ENOUGH, len(paths) / 2):
        again = "" if wanted else f" To ask again, delete {folder / ABSENT}."
        raise DataError(
            f"{base or 'The server'} has only {len(present)} of the {len(paths):,} tickers: it "
            f"answered 404 for {joined(absent, most=10)}. Check archive_url and stocks.tickers.{again}"
        )
    new = {ticker: base for ticker in absent if ticker in wanted}
    if new:
        write_text(folder / ABSENT, json.dumps(remembered | new, indent=1, sort_keys=True) + "\n")
        say(f"The server lacks {joined(new, most=10)}. They are left out, and listed in {folder / ABSENT}.")
    note = f"The server lacks {len(absent):,} of the {len(paths):,} tickers: {joined(absent)}."
    return list(present.values()), [note] if absent else []
