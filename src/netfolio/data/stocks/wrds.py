"""Downloads CRSP's stock file from WRDS's PostgreSQL server, in the form of an export.

netfolio never handles the password: PostgreSQL's client library reads it from the password file.
Rows are not filtered on the server, so that a download and an export are cleaned by the same rules.
"""

import gzip
import io
from datetime import date
from pathlib import Path

import numpy as np

from netfolio.data.dataset import Source
from netfolio.data.stocks.source import StockSource, is_local, wrds_months
from netfolio.data.stocks.tables import CIZ_FLAGS
from netfolio.errors import ConfigError, DataError

try:
    import psycopg
    from psycopg import sql
except ImportError as error:
    raise ConfigError("stocks.source is wrds, which needs psycopg: pip install 'netfolio[wrds]'.") from error

SCHEMA = "crsp"
CONNECT_SECONDS = 60
# The price, name and delisting tables, and the columns taken from the first.
LEGACY_TABLES = {
    "daily": (("dsf", "dsenames", "dsedelist"), ("ret", "prc", "shrout", "openprc", "askhi", "bidlo")),
    "monthly": (("msf", "msenames", "msedelist"), ("ret", "prc", "shrout")),
}
# The price table, its date and its other columns.
CIZ_TABLES = {
    "daily": (
        "dsf_v2",
        "dlycaldt",
        ("dlyret", "dlyprc", "dlycap", "dlydelflg", "dlyopen", "dlyhigh", "dlylow", "dlyclose"),
    ),
    "monthly": ("msf_v2", "mthcaldt", ("mthret", "mthprc", "mthcap", "mthdelflg")),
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
    SELECT prices.permno::integer AS permno, {day}, {columns}, {flags}
    FROM {prices} AS prices
    LEFT JOIN {names} AS names
        ON names.permno = prices.permno AND {day} BETWEEN names.secinfostartdt AND names.secinfoenddt
    WHERE {day} >= {start} AND {day} < {stop}
"""


def _columns(table: str, names: tuple[str, ...]) -> sql.Composable:
    return sql.SQL(", ").join(sql.Identifier(table, name) for name in names)


def _query(source: StockSource) -> tuple[str, sql.Composable]:
    """The name of the price table, and the query that joins the others to it."""
    first, last = (np.datetime64(month, "M") for month in wrds_months(source.settings, source.frequency))
    span = {"start": sql.Literal(first.item()), "stop": sql.Literal((last + 1).item())}
    if source.settings.wrds_layout == "legacy":
        (prices, names, exits), columns = LEGACY_TABLES[source.frequency]
        return prices, sql.SQL(LEGACY).format(
            prices=sql.Identifier(SCHEMA, prices),
            names=sql.Identifier(SCHEMA, names),
            exits=sql.Identifier(SCHEMA, exits),
            columns=_columns("prices", columns),
            unit=sql.Literal("day" if source.frequency == "daily" else "month"),
            **span,
        )
    prices, day, columns = CIZ_TABLES[source.frequency]
    return prices, sql.SQL(CIZ).format(
        prices=sql.Identifier(SCHEMA, prices),
        names=sql.Identifier(SCHEMA, "stksecurityinfohist"),
        day=sql.Identifier("prices", day),
        columns=_columns("prices", columns),
        flags=_columns("names", ("siccd", *CIZ_FLAGS)),
        **span,
    )


def _connect(source: StockSource) -> psycopg.Connection:
    settings = source.settings
    try:
        return psycopg.connect(
            host=settings.wrds_host,
            port=settings.wrds_port,
            dbname=settings.wrds_database,
            user=settings.wrds_user,
            sslmode="prefer" if is_local(settings.wrds_host) else "require",
            connect_timeout=CONNECT_SECONDS,
        )
    except psycopg.Error as error:
        raise DataError(
            f"Could not log in to {settings.wrds_host}, port {settings.wrds_port} ({_reason(error)}). Check "
            "the stocks.wrds_ settings, and that ~/.pgpass has mode 600 and a line "
            "host:port:database:user:password."
        ) from error


def _reason(error: psycopg.Error) -> str:
    return str(error).strip().partition("\n")[0]


def download(source: StockSource, path: Path) -> Source:
    """Stream the rows of ``source`` into the gzipped CSV file ``path``."""
    table, query = _query(source)
    months = " to ".join(wrds_months(source.settings, source.frequency))
    name = f"{SCHEMA}.{table} from WRDS, {months}"
    try:
        with _connect(source) as connection, connection.cursor() as cursor:
            cursor.execute("SET DateStyle = ISO")
            with (
                cursor.copy(sql.SQL("COPY ({}) TO STDOUT (FORMAT csv, HEADER)").format(query)) as rows,
                io.BufferedWriter(gzip.GzipFile(path, "wb", compresslevel=1), 1 << 20) as file,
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
    return Source(name, vintage=f"{date.today():%Y%m}")
