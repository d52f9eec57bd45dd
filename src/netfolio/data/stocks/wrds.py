"""Downloads CRSP's stock file from WRDS's PostgreSQL server, in the form of an export.

netfolio never handles the password: PostgreSQL's client library reads it from the password file.
The query leaves out the securities that never pass the filters. All rows of the others are fetched, so that a
download and an export are cleaned by the same rules. Each year is saved as it arrives.
"""

import gzip
import hashlib
import io
import shutil
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from netfolio.data.stocks.ciz import legacy_codes
from netfolio.data.stocks.download_folder import prepare, say
from netfolio.data.stocks.layouts import CIZ_FLAGS
from netfolio.data.stocks.settings import Frequency, StockSettings, is_local, wrds_months
from netfolio.errors import ConfigError, DataError
from netfolio.files import atomic, write_text

try:
    import psycopg
    from psycopg import sql
except ImportError as error:
    raise ConfigError("stocks.source is wrds, which needs psycopg: pip install 'netfolio[wrds]'.") from error

SCHEMA = "crsp"
CONNECT_SECONDS = 120  # time enough to find the phone for a Duo push
# The price, name and delisting tables, and the columns taken from the first.
LEGACY_TABLES = {
    "daily": (("dsf", "dsenames", "dsedelist"), ("ret", "prc", "shrout", "openprc", "askhi", "bidlo")),
    "monthly": (("msf", "msenames", "msedelist"), ("ret", "prc", "shrout")),
}
# The price table, the prefix of its columns, and those that only it has.
CIZ_TABLES = {
    "daily": ("dsf_v2", "dly", ("open", "high", "low", "close")),
    "monthly": ("msf_v2", "mth", ("retflg", "prcdt")),
}
# The join is full because a delisting may fall after the last row of prices. Code 100 means still listed.
LEGACY = """
    SELECT coalesce(prices.permno, exits.permno)::integer AS permno,
        coalesce(prices.date, exits.dlstdt) AS date, {columns},
        names.shrcd, names.exchcd, names.siccd, exits.dlstcd, exits.dlret, exits.dlstdt, exits.dlpdt
    FROM (SELECT * FROM {prices} WHERE date >= {start} AND date < {stop} AND permno {wanted}) AS prices
    LEFT JOIN {names} AS names
        ON names.permno = prices.permno AND prices.date BETWEEN names.namedt AND names.nameendt
    FULL JOIN (
        SELECT * FROM {exits}
        WHERE dlstcd >= 200 AND dlstdt >= {start} AND dlstdt < {stop} AND permno {wanted}
    ) AS exits
        ON exits.permno = prices.permno AND date_trunc({unit}, exits.dlstdt) = date_trunc({unit}, prices.date)
    ORDER BY 1, 2, names.namedt, exits.dlstdt
"""
CIZ = """
    SELECT prices.permno::integer AS permno, {day}, {columns}, {flags},
        exits.delactiontype, exits.delreasontype, exits.delret
    FROM {prices} AS prices
    LEFT JOIN {names} AS names
        ON names.permno = prices.permno AND {day} BETWEEN names.secinfostartdt AND names.secinfoenddt
    LEFT JOIN {exits} AS exits ON exits.permno = prices.permno AND {delisted} <> 'N'
    WHERE {day} >= {start} AND {day} < {stop} AND prices.permno {wanted}
    ORDER BY 1, 2, names.secinfostartdt, exits.delactiontype
"""
# The last day of each spell moves with every update of CRSP, so it also tells one vintage from another.
SPELLS = "SELECT DISTINCT permno::integer, {columns} FROM {names} AS names"


def _columns(table: str, names: tuple[str, ...]) -> sql.Composable:
    return sql.SQL(", ").join(sql.Identifier(table, name) for name in names)


def _tables(settings: StockSettings, frequency: Frequency) -> tuple[str, str, str]:
    """The tables of prices, names and delistings."""
    if settings.wrds_layout == "legacy":
        return LEGACY_TABLES[frequency][0]
    return CIZ_TABLES[frequency][0], "stksecurityinfohist", "stkdelists"


def _query(settings: StockSettings, frequency: Frequency, **fields: sql.Composable) -> sql.Composable:
    """The prices with names and delistings joined. ``fields`` are ``start``, ``stop`` and ``wanted``."""
    if settings.wrds_layout == "legacy":
        query, columns = LEGACY, LEGACY_TABLES[frequency][1]
        fields["unit"] = sql.Literal("day" if frequency == "daily" else "month")
    else:
        _, prefix, extras = CIZ_TABLES[frequency]
        query, columns = CIZ, tuple(prefix + name for name in ("ret", "prc", "cap", "delflg", *extras))
        fields["day"] = sql.Identifier("prices", f"{prefix}caldt")
        fields["delisted"] = sql.Identifier("prices", f"{prefix}delflg")
        fields["flags"] = _columns("names", ("siccd", *CIZ_FLAGS))
    for role, table in zip(("prices", "names", "exits"), _tables(settings, frequency), strict=True):
        fields[role] = sql.Identifier(SCHEMA, table)
    return sql.SQL(query).format(columns=_columns("prices", columns), **fields)


def _securities(
    cursor: psycopg.Cursor, settings: StockSettings, frequency: Frequency
) -> tuple[list[int], str]:
    """The PERMNOs that pass the config's filters at some time, and a digest of the table of names."""
    legacy = settings.wrds_layout == "legacy"
    codes = ("shrcd", "exchcd") if legacy else CIZ_FLAGS
    columns = _columns("names", ("nameendt" if legacy else "secinfoenddt", *codes))
    names = sql.Identifier(SCHEMA, _tables(settings, frequency)[1])
    spells = cursor.execute(sql.SQL(SPELLS).format(columns=columns, names=names)).fetchall()
    vintage = hashlib.sha256("".join(sorted(map(repr, spells))).encode()).hexdigest()
    if not spells:
        return [], vintage
    permnos, ends, *values = zip(*spells, strict=True)
    rows = {"stock": np.array(permnos), "date": np.array(ends)}
    if legacy:
        rows |= {"share_code": np.array(values[0], float), "exchange": np.array(values[1], float)}
    else:
        for flag, column in zip(codes, values, strict=True):
            rows[flag] = np.array([(value or "").strip() for value in column])
        rows |= legacy_codes(rows)
    wanted = set(permnos)
    for code, allowed in (("share_code", settings.share_codes), ("exchange", settings.exchanges)):
        if allowed:
            wanted &= set(rows["stock"][np.isin(rows[code], allowed)].tolist())
    return sorted(wanted), vintage


def _years(start: str, end: str) -> list[tuple[date, date]]:
    """The first day of each year's part of the months, and the first day after it."""
    first, stop = np.datetime64(start, "M").item(), (np.datetime64(end, "M") + 1).item()
    new_years = [date(year + 1, 1, 1) for year in range(first.year, int(end[:4]))]
    return list(pairwise([first, *new_years, stop]))


def _connect(settings: StockSettings) -> psycopg.Connection:
    say(f"Logging in to {settings.wrds_host}. If WRDS sends a Duo push, accept it.")
    try:
        return psycopg.connect(
            host=settings.wrds_host,
            port=settings.wrds_port,
            dbname=settings.wrds_database,
            user=settings.wrds_user,
            sslmode="prefer" if is_local(settings.wrds_host) else "require",
            connect_timeout=CONNECT_SECONDS,
            autocommit=True,
        )
    except psycopg.Error as error:
        raise DataError(
            f"Could not log in to {settings.wrds_host}, port {settings.wrds_port} ({_reason(error)}). Check "
            "the stocks.wrds_ settings, and that ~/.pgpass has mode 600 and a line "
            "host:port:database:user:password. WRDS may also wait for you to accept a Duo push."
        ) from error


def _reason(error: psycopg.Error) -> str:
    return str(error).strip().partition("\n")[0]


def _save(cursor: psycopg.Cursor, query: sql.Composable, path: Path) -> None:
    """The query's rows as gzipped CSV without a header."""
    with (
        atomic(path) as partial,
        cursor.copy(sql.SQL("COPY ({}) TO STDOUT (FORMAT csv)").format(query)) as rows,
        partial.open("wb") as raw,
        io.BufferedWriter(gzip.GzipFile("", "wb", 1, raw, mtime=0), 1 << 20) as file,
    ):
        for row in rows:
            file.write(row)


def _resume(folder: Path, vintage: str) -> None:
    """Keep the years that an earlier run finished, if they are of the same query and data."""
    record = folder / "vintage.txt"
    if folder.exists() and not (record.exists() and record.read_text(encoding="utf-8") == vintage):
        say(f"CRSP or the query has changed since the years in {folder} were fetched. Starting afresh.")
        shutil.rmtree(folder)
    write_text(record, vintage)


def _is_empty(part: Path) -> bool:
    with gzip.open(part) as file:
        return not file.read(1)


def _join(header: str, parts: Sequence[Path], path: Path) -> None:
    """Gzip files in a row are one gzip file. Its date, the download's month, is given as the vintage."""
    today = datetime.now(UTC)
    month = datetime(today.year, today.month, 1, tzinfo=UTC).timestamp()
    with atomic(path) as partial, partial.open("wb") as file:
        file.write(gzip.compress(f"{header}\n".encode(), mtime=month))
        for part in parts:
            with part.open("rb") as year:
                shutil.copyfileobj(year, file)


def _fetch(cursor: psycopg.Cursor, settings: StockSettings, frequency: Frequency, path: Path) -> None:
    start, end = wrds_months(settings, frequency)
    table = f"{SCHEMA}.{_tables(settings, frequency)[0]}"
    permnos, vintage = _securities(cursor, settings, frequency)
    wanted = sql.SQL("= ANY ({}::integer[])").format(permnos)
    queries = {
        first.year: _query(
            settings, frequency, start=sql.Literal(first), stop=sql.Literal(stop), wanted=wanted
        )
        for first, stop in _years(start, end)
    }
    cursor.execute(queries[int(start[:4])] + sql.SQL("LIMIT 0"))
    header = ",".join(column.name for column in cursor.description or ())
    folder = path.with_name(f".{path.name}.years")
    _resume(folder, f"{vintage}\n{header}\n")
    parts = {year: folder / f"{year}.gz" for year in queries}
    missing = [year for year, part in parts.items() if not part.exists()]
    say(f"Downloading {table} from WRDS, {start} to {end}, for {len(permnos):,} securities, to {path}.")
    if len(missing) < len(parts):
        say(f"{len(parts) - len(missing)} of the {len(parts)} years are here from an earlier run.")
    for done, year in enumerate(missing, len(parts) - len(missing) + 1):
        _save(cursor, queries[year], parts[year])
        megabytes = parts[year].stat().st_size / 1e6
        say(f"{table} {year}: {cursor.rowcount:,} rows, {megabytes:.1f} MB ({done} of {len(parts)} years).")
    if all(map(_is_empty, parts.values())):
        shutil.rmtree(folder)
        raise DataError(
            f"{table} from WRDS, {start} to {end} has no rows. Correct stocks.wrds_start and "
            "stocks.wrds_end, or stocks.share_codes and stocks.exchanges."
        )
    _join(header, list(parts.values()), path)
    shutil.rmtree(folder)


def download(settings: StockSettings, paths: Mapping[Frequency, Path]) -> None:
    """Fetch the rows of each frequency into its gzipped CSV file, all under one login."""
    with _connect(settings) as connection, connection.cursor() as cursor:
        for frequency, path in paths.items():
            prepare(path.parent)
            try:
                cursor.execute("SET DateStyle = ISO")
                _fetch(cursor, settings, frequency, path)
            except psycopg.Error as error:
                raise DataError(
                    f"The download of {SCHEMA}.{_tables(settings, frequency)[0]} from WRDS failed "
                    f"({_reason(error)}). If the connection broke, run again: finished years are kept. "
                    "Otherwise check that your subscription covers CRSP, or try the other stocks.wrds_layout."
                ) from error
