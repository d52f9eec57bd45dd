"""Downloads CRSP's stock file from WRDS's PostgreSQL server, in the form of an export.

netfolio never handles the password: PostgreSQL's client library reads it from the password file.
Rows are not filtered on the server, so that a download and an export are cleaned by the same rules.
"""

import gzip
import io
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from netfolio.data.stocks.download_folder import prepare, say
from netfolio.data.stocks.layouts import CIZ_FLAGS
from netfolio.data.stocks.settings import Frequency, StockSettings, is_local, wrds_months
from netfolio.errors import ConfigError, DataError
from netfolio.files import atomic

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
    "monthly": ("msf_v2", "mth", ("retflg",)),
}
# The join is full because a delisting may fall after the last row of prices. Code 100 means still listed.
LEGACY = """
    SELECT coalesce(prices.permno, exits.permno)::integer AS permno,
        coalesce(prices.date, exits.dlstdt) AS date, {columns},
        names.shrcd, names.exchcd, names.siccd, exits.dlstcd, exits.dlret
    FROM (SELECT * FROM {prices} WHERE date >= {start} AND date < {stop}) AS prices
    LEFT JOIN {names} AS names
        ON names.permno = prices.permno AND prices.date BETWEEN names.namedt AND names.nameendt
    FULL JOIN (SELECT * FROM {exits} WHERE dlstcd >= 200 AND dlstdt >= {start} AND dlstdt < {stop}) AS exits
        ON exits.permno = prices.permno AND date_trunc({unit}, exits.dlstdt) = date_trunc({unit}, prices.date)
"""
CIZ = """
    SELECT prices.permno::integer AS permno, {day}, {columns}, {flags},
        exits.delactiontype, exits.delreasontype, exits.delret
    FROM {prices} AS prices
    LEFT JOIN {names} AS names
        ON names.permno = prices.permno AND {day} BETWEEN names.secinfostartdt AND names.secinfoenddt
    LEFT JOIN {exits} AS exits ON exits.permno = prices.permno AND {delisted} <> 'N'
    WHERE {day} >= {start} AND {day} < {stop}
"""


def _columns(table: str, names: tuple[str, ...]) -> sql.Composable:
    return sql.SQL(", ").join(sql.Identifier(table, name) for name in names)


def _query(settings: StockSettings, frequency: Frequency) -> tuple[str, sql.Composable]:
    """The name of the price table, and the query that joins the others to it."""
    first, last = (np.datetime64(month, "M") for month in wrds_months(settings, frequency))
    fields: dict = {"start": sql.Literal(first.item()), "stop": sql.Literal((last + 1).item())}
    if settings.wrds_layout == "legacy":
        tables, columns = LEGACY_TABLES[frequency]
        query = LEGACY
        fields["unit"] = sql.Literal("day" if frequency == "daily" else "month")
    else:
        prices, prefix, extras = CIZ_TABLES[frequency]
        columns = tuple(prefix + name for name in ("ret", "prc", "cap", "delflg", *extras))
        tables = (prices, "stksecurityinfohist", "stkdelists")
        query = CIZ
        fields["day"] = sql.Identifier("prices", f"{prefix}caldt")
        fields["delisted"] = sql.Identifier("prices", f"{prefix}delflg")
        fields["flags"] = _columns("names", ("siccd", *CIZ_FLAGS))
    for role, table in zip(("prices", "names", "exits"), tables, strict=True):
        fields[role] = sql.Identifier(SCHEMA, table)
    return tables[0], sql.SQL(query).format(columns=_columns("prices", columns), **fields)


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


def _copy(connection: psycopg.Connection, settings: StockSettings, frequency: Frequency, path: Path) -> None:
    table, query = _query(settings, frequency)
    start, end = wrds_months(settings, frequency)
    name = f"{SCHEMA}.{table} from WRDS, {start} to {end}"
    say(f"Downloading {name}, to {path}.")
    # The gzip header's date is the month of the download, which the report gives as the vintage.
    today = datetime.now(UTC)
    month = datetime(today.year, today.month, 1, tzinfo=UTC).timestamp()
    try:
        with atomic(path) as partial, connection.cursor() as cursor:
            cursor.execute("SET DateStyle = ISO")
            with (
                cursor.copy(sql.SQL("COPY ({}) TO STDOUT (FORMAT csv, HEADER)").format(query)) as rows,
                partial.open("wb") as raw,
                io.BufferedWriter(gzip.GzipFile("", "wb", 1, raw, month), 1 << 20) as file,
            ):
                for row in rows:
                    file.write(row)
            if cursor.rowcount == 0:
                raise DataError(f"{name} has no rows. Correct stocks.wrds_start and stocks.wrds_end.")
    except psycopg.Error as error:
        raise DataError(
            f"The download of {name} failed ({_reason(error)}). If the connection broke, run again. "
            "Otherwise check that your subscription covers CRSP, or try the other stocks.wrds_layout."
        ) from error


def download(settings: StockSettings, paths: Mapping[Frequency, Path]) -> None:
    """Stream the rows of each frequency into its gzipped CSV file, all under one login."""
    with _connect(settings) as connection:
        for frequency, path in paths.items():
            prepare(path.parent)
            _copy(connection, settings, frequency, path)
