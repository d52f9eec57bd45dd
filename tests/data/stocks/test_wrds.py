"""The download, against a PostgreSQL server that these tests start on loopback and on a private socket."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from dataclasses import replace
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
from netfolio.data.stocks.settings import CrspRules
from netfolio.errors import ConfigError, DataError


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


PORT, USER, PASSWORD = free_port(), "o'reader", "never-shown-7391"
FUND, ON_ARCA = 90_001, 90_002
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
    paid = (exits["date"] + pd.Timedelta(days=1)).where(exits["dlret"].notna())
    for letter, rows in (("d", daily), ("m", frame("legacy", "monthly"))):
        prices = rows.assign(ret=rows["ret"].replace("C", None).astype(float))
        prices = prices[rows["prc"].notna() | rows["ret"].notna()]
        prices = prices.drop(columns=[*codes, "dlstcd", "dlret", "dlstdt", "dlpdt"], errors="ignore")
        if letter == "m":
            prices["date"] += pd.offsets.BMonthEnd(0)
        yield f"{letter}sf", prices
        yield f"{letter}senames", spells(daily, "date", codes, "namedt", "nameendt")
        yield f"{letter}sedelist", exits.rename(columns={"date": "dlstdt"}).assign(dlpdt=paid)
    daily, codes = frame("ciz", "daily"), ["siccd", *CIZ_FLAGS]
    monthly, reasons = frame("ciz", "monthly"), ["delactiontype", "delreasontype"]
    yield "dsf_v2", daily.drop(columns=codes + reasons)
    yield "msf_v2", monthly.drop(columns=codes + reasons).assign(mthprcdt=monthly["mthcaldt"])
    gone = monthly.loc[monthly["mthdelflg"] != "N", ["permno", *reasons]]
    yield "stkdelists", gone.merge(exits[["permno", "dlret"]].rename(columns={"dlret": "delret"}))
    yield "stksecurityinfohist", spells(daily, "dlycaldt", codes, "secinfostartdt", "secinfoenddt")


@pytest.fixture(scope="module")
def server(need, firms):
    """The folder of a running server's socket. The server also listens on loopback, at ``PORT``."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    need(found, "PostgreSQL is not installed")
    others = [replace(firms[0], permno=FUND, share_code=14), replace(firms[0], permno=ON_ARCA, exchange=4)]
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
        Path(folder, "data/pg_hba.conf").write_text(
            "local all owner trust\nlocal all all scram-sha-256\nhost all all 127.0.0.1/32 scram-sha-256\n"
        )
        options = f"-c listen_addresses=127.0.0.1 -k {folder} -p {PORT} -c fsync=off -c DateStyle=SQL,DMY"
        run("pg_ctl", "start", "--log=log", "-o", options)
        try:
            with psycopg.connect(host=folder, port=PORT, user="owner", dbname="postgres") as connection:
                connection.execute("CREATE SCHEMA crsp")
                for table, frame in wrds_tables([*firms, *others]):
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
@pytest.mark.slow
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


def fetched(folder, settings):
    source = find_stock_sources(StockSettings(**settings), [], ["daily"], 0, True, download_dir=folder)
    return Path(*source["daily"].files)


DOWNLOADER = """
from netfolio.data.stocks import wrds
from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources

class Stalling(wrds.io.BufferedWriter):
    rows = 0
    def write(self, row):
        Stalling.rows += 1
        if Stalling.rows == 25_000:  # in the middle of the third year
            self.flush()
            print("half way", flush=True)
            input()
        return super().write(row)

wrds.io = type("io", (), {{"BufferedWriter": Stalling}})
find_stock_sources(StockSettings(**{settings!r}), [], ["daily"], 0, True, download_dir={folder!r})
"""


def kill_half_way(folder, settings):
    command = [sys.executable, "-c", DOWNLOADER.format(settings=settings, folder=str(folder))]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "half way\n"
        process.kill()
    assert process.returncode == -signal.SIGKILL
    assert sorted(path.name for path in folder.rglob("*.gz")) == ["2000.gz", "2001.gz"]


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["ciz", "legacy"])
def test_a_download_that_is_killed_half_way_resumes_to_the_same_bytes(login, tmp_path, capfd, layout):
    settings = login(wrds_host="127.0.0.1", wrds_layout=layout, wrds_start="2000-01", wrds_end="2004-12")
    whole = fetched(tmp_path / "whole", settings)
    kill_half_way(tmp_path / "killed", settings)
    capfd.readouterr()
    resumed = fetched(tmp_path / "killed", settings)
    said = capfd.readouterr().err
    assert resumed.read_bytes() == whole.read_bytes()
    assert [year for year in range(2000, 2005) if f" {year}: " in said] == [2002, 2003, 2004]
    assert "2 of the 5 years are here" in said and "(5 of 5 years)" in said
    assert {path.name for path in resumed.parent.iterdir()} == {resumed.name, ".netfolio-download"}


@pytest.mark.slow
def test_years_of_two_vintages_are_not_joined(login, server, tmp_path, capfd):
    settings = login(wrds_start="2000-01", wrds_end="2004-12")
    kill_half_way(tmp_path, settings)
    update = "UPDATE crsp.stksecurityinfohist SET secinfoenddt = secinfoenddt + %s WHERE permno = %s"
    with psycopg.connect(host=server, port=PORT, user="owner", dbname="postgres", autocommit=True) as owner:
        owner.execute(update, (1, FUND))
        try:
            fetched(tmp_path, settings)
        finally:
            owner.execute(update, (-1, FUND))
    assert "Starting afresh" in capfd.readouterr().err.partition(" 2000: ")[2].partition(" 2000: ")[0]


@pytest.mark.parametrize("layout", ["ciz", "legacy"])
def test_the_query_leaves_out_only_what_no_paper_uses(login, download, tmp_path, layout):
    span = {"wrds_layout": layout, "wrds_start": "2000-01", "wrds_end": "2000-02"}

    def extras(folder, **filters):
        rows = pd.read_csv(fetched(tmp_path / folder, login(**span, **filters)))
        return set(rows["permno"]) & {FUND, ON_ARCA}

    assert extras("a", share_codes=[10, 11]) == set()
    assert extras("a") == {FUND}
    assert extras("a", exchanges=[]) == {FUND, ON_ARCA}
    assert str(FUND) in download(rules=CrspRules(share_codes=()), **span).industries
    assert str(FUND) not in download(**span).industries


def test_a_download_without_filters_serves_with_no_login(login, build, tmp_path, monkeypatch):
    """Earlier releases fetched every security, into a file of this name."""
    settings = login(wrds_start="2001-01", wrds_end="2001-02", wrds_layout="legacy")
    monkeypatch.setattr(psycopg, "connect", lambda **_: pytest.fail("tried to connect"))
    earlier = tmp_path / "downloads/wrds/msf-2001-01-2001-02.csv.gz"
    earlier.parent.mkdir(parents=True)
    rows = {"permno": [1, 2], "date": "2001-01-31", "ret": 0.1, "shrcd": 11, "exchcd": [1, 4]}
    pd.DataFrame(rows).to_csv(earlier, index=False)
    assert list(build(**settings, share_codes=[11]).industries) == ["1"]
