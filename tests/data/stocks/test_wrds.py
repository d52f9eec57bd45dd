"""The download, against a PostgreSQL server that these tests start on a private socket."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import psycopg
import pyarrow as pa
import pytest
from psycopg import sql

from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources
from netfolio.data.stocks.datasets import fixed_draw, largest_stocks, momentum_volatility, yearly_draw
from netfolio.data.stocks.export import crsp_table, write_crsp
from netfolio.data.stocks.layouts import CIZ_FLAGS
from netfolio.errors import ConfigError, DataError

PORT, USER, PASSWORD = 5432, "o'reader", "never-shown-7391"
SQL_TYPES = {"i": "integer", "f": "double precision", "M": "date", "O": "text"}


def load(connection, table, frame):
    name = sql.Identifier("crsp", table)
    columns = [
        sql.SQL("{} {}").format(sql.Identifier(column), sql.SQL(SQL_TYPES[kind.kind]))
        for column, kind in frame.dtypes.items()
    ]
    connection.execute(sql.SQL("CREATE TABLE {} ({})").format(name, sql.SQL(", ").join(columns)))
    with connection.cursor().copy(sql.SQL("COPY {} FROM STDIN (FORMAT csv)").format(name)) as copy:
        copy.write(frame.to_csv(index=False, header=False))


def spells(rows, day, codes, first, last):
    grouped = rows.dropna(subset=codes).groupby(["permno", *codes])[day]
    return grouped.agg(**{first: "min", last: "max"}).reset_index()


def wrds_tables(firms):
    """The firms as WRDS holds them: prices, names and delistings apart, and nulls for letter codes."""

    def frame(layout, frequency):
        table = pa.concat_tables(crsp_table(firm, layout, frequency) for firm in firms)
        return table.to_pandas(date_as_object=False).rename(columns=str.lower)

    daily, codes = frame("legacy", "daily"), ["shrcd", "exchcd", "siccd"]
    exits = daily.groupby("permno").tail(1)[["permno", "date", "dlstcd", "dlret"]].fillna({"dlstcd": 100})
    for letter, rows in (("d", daily), ("m", frame("legacy", "monthly"))):
        prices = rows.assign(ret=rows["ret"].replace("C", None).astype(float))
        prices = prices[rows["prc"].notna() | rows["ret"].notna()].drop(columns=[*codes, "dlstcd", "dlret"])
        if letter == "m":
            prices["date"] += pd.offsets.BMonthEnd(0)
        yield f"{letter}sf", prices
        yield f"{letter}senames", spells(daily, "date", codes, "namedt", "nameendt")
        yield f"{letter}sedelist", exits.rename(columns={"date": "dlstdt"})
    daily, codes = frame("ciz", "daily"), ["siccd", *CIZ_FLAGS]
    monthly, reasons = frame("ciz", "monthly"), ["delactiontype", "delreasontype"]
    yield "dsf_v2", daily.drop(columns=codes + reasons)
    yield "msf_v2", monthly.drop(columns=codes + reasons)
    gone = monthly.loc[monthly["mthdelflg"] != "N", ["permno", *reasons]]
    yield "stkdelists", gone.merge(exits[["permno", "dlret"]].rename(columns={"dlret": "delret"}))
    yield "stksecurityinfohist", spells(daily, "dlycaldt", codes, "secinfostartdt", "secinfoenddt")


@pytest.fixture(scope="module")
def server(need, firms):
    """The folder of a running server's socket. The server does not listen on any network."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    need(found, "PostgreSQL is not installed")
    # PostgreSQL will not run as root, and a socket's path must be short.
    account = {"user": "nobody", "extra_groups": []} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory(dir="/tmp") as folder, pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("PG")]:
            patch.delenv(name)
        if account:
            shutil.chown(folder, account["user"])

        def run(program, *arguments):
            command = [Path(found).resolve().with_name(program), "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, **account)

        run("initdb", "--no-sync", "--no-locale", "--encoding=UTF8", "--username=owner", "--auth=trust")
        Path(folder, "data/pg_hba.conf").write_text("local all owner trust\nlocal all all scram-sha-256\n")
        options = f"-c listen_addresses= -k {folder} -p {PORT} -c fsync=off -c DateStyle=SQL,DMY"
        run("pg_ctl", "start", "--log=log", "-o", options)
        try:
            with psycopg.connect(host=folder, port=PORT, user="owner", dbname="postgres") as connection:
                connection.execute("CREATE SCHEMA crsp")
                for table, frame in wrds_tables(firms):
                    load(connection, table, frame)
                role = sql.SQL("CREATE ROLE {} LOGIN PASSWORD {}")
                connection.execute(
                    role.format(sql.Identifier(USER), PASSWORD) + sql.SQL(" IN ROLE pg_read_all_data")
                )
                connection.execute(role.format(sql.Identifier("guest"), PASSWORD))
            yield folder
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


@pytest.fixture
def login(server, tmp_path, monkeypatch):
    def settings(password=PASSWORD, **changes):
        file = tmp_path / "pgpass"
        file.write_text(f"*:*:*:*:{password}\n")
        file.chmod(0o600)
        monkeypatch.setenv("PGPASSFILE", str(file))
        found = {"wrds_host": server, "wrds_port": PORT, "wrds_database": "postgres", "wrds_user": USER}
        return {"source": "wrds", **found, **changes}

    return settings


@pytest.fixture
def download(login, build):
    return lambda **changes: build(**login(**changes))


def results(panel):
    path, span = panel.path, ("2000-01", "2004-12")
    datasets = [fixed_draw(path, "2000-02", span[1], 10, 0), yearly_draw(path, *span, 10, 12, 0)]
    datasets.append(momentum_volatility(path, *span))
    if panel.frequency == "daily":
        datasets.append(largest_stocks(path, *span, "2001-06-01", size=20, history=300))
    parts = [(each.returns, each.universe, each.costs, each.industries) for each in datasets]
    return [pd.DataFrame(part) for dataset in parts for part in dataset if part is not None]


@pytest.mark.parametrize("frequency", ["daily", "monthly"])
def test_both_layouts_as_files_and_from_the_server_give_the_same_results(
    firms, build, download, rows_of, tmp_path, frequency
):
    write_crsp(firms, tmp_path / "legacy.csv.gz", "legacy", frequency)
    write_crsp(firms, tmp_path / "ciz.parquet", "ciz", frequency)
    files = [build(tmp_path / name, frequency=frequency) for name in ("legacy.csv.gz", "ciz.parquet")]
    served = [download(wrds_layout=layout, frequency=frequency) for layout in ("legacy", "ciz")]
    assert all("Simulated" in panel.provenance.stand_in for panel in files)
    rows, expected = rows_of(files[0].histories()), results(files[0])
    for panel in (files[1], *served):
        pd.testing.assert_frame_equal(rows_of(panel.histories()), rows, check_exact=True)
        for ours, theirs in zip(results(panel), expected, strict=True):
            pd.testing.assert_frame_equal(ours, theirs, check_exact=True)

    direct = build(
        source="simulated", simulated_stocks=40, simulated_start="2000-01", simulated_end="2004-12"
    )
    if frequency == "daily":
        pd.testing.assert_frame_equal(rows_of(direct.histories()), rows, check_exact=True)
    for ours, theirs in zip(results(direct), expected, strict=frequency == "daily"):
        pd.testing.assert_frame_equal(ours, theirs, rtol=0, atol=1e-14)


def test_only_the_months_asked_for_are_downloaded_and_the_login_is_not_stored(download, capfd):
    panel = download(wrds_start="2001-02", wrds_end="2001-03")
    assert panel.days.astype(str).tolist() == ["2001-02-28", "2001-03-31"]
    assert panel.provenance.sources[0].name == "crsp.msf_v2 from WRDS, 2001-02 to 2001-03"
    assert panel.provenance.sources[0].vintage == f"{pd.Timestamp.now('UTC'):%Y%m}"
    written = panel.path.read_bytes() + "".join(capfd.readouterr()).encode()
    assert PASSWORD.encode() not in written
    assert USER.encode() not in written


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"password": f"{PASSWORD}-wrong"}, "password authentication failed.*pgpass"),
        ({"wrds_port": PORT + 1}, "Could not log in"),
        ({"wrds_user": "guest"}, "permission denied.*subscription"),
        ({"wrds_start": "1990-01", "wrds_end": "1990-12"}, "1990-01 to 1990-12 has no rows"),
    ],
)
def test_failures_name_their_cause_but_not_the_password(download, tmp_path, changes, message):
    with pytest.raises(DataError, match=message) as caught:
        download(**changes)
    assert PASSWORD not in f"{caught.value} {caught.value.__cause__}"
    assert not list(tmp_path.glob("panels/*")) + list(tmp_path.rglob("*.gz*"))


def test_one_login_serves_both_frequencies_and_every_later_run(login, tmp_path, monkeypatch):
    logins, connect = [], psycopg.connect
    monkeypatch.setattr(psycopg, "connect", lambda **how: logins.append(how) or connect(**how))

    def find(dry_run=False, **changes):
        settings = StockSettings(**login(wrds_start="2001-01", wrds_end="2001-03", **changes))
        return find_stock_sources(
            settings,
            [tmp_path],
            ["daily", "monthly"],
            0,
            True,
            download_dir=tmp_path / "got",
            dry_run=dry_run,
        )

    planned = find(dry_run=True)
    assert (logins, (tmp_path / "got").exists()) == ([], False)
    assert planned == find() == find(wrds_user="")
    assert len(logins) == 1
    assert all(source.is_crsp and Path(*source.files).is_file() for source in planned.values())
    assert find(source="auto")["daily"].kind == "simulated"


def test_an_offline_run_connects_to_no_remote_host(build, monkeypatch):
    monkeypatch.setattr(psycopg, "connect", lambda **_: pytest.fail("tried to connect"))
    with pytest.raises(ConfigError, match="offline run may not contact"):
        build(source="wrds", wrds_host="remote.invalid", wrds_user=USER)
