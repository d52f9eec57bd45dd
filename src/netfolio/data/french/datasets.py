"""The kinds of dataset that are made of French's library."""

from dataclasses import dataclass, replace
from pathlib import Path

from netfolio.data.dataset import Dataset, InputFile, Provenance
from netfolio.data.french.coverage import between, complete, cut_note, without_gaps
from netfolio.data.french.loading import (
    FACTOR_COLUMNS,
    credit,
    load,
    load_factors,
    total_market,
    with_risk_free,
)
from netfolio.data.french.names import COUNTRIES, FACTORS, INDEX, MOMENTUM, SIZE_MOMENTUM, edition
from netfolio.data.french.reader import read_french
from netfolio.data.french.sp500 import read_index
from netfolio.data.source import DataSource, Files, Find, FrenchFile, IndexFile, Need, Weighting
from netfolio.errors import ConfigError, DataError
from netfolio.files import sha256

# French's headings for returns that are in excess, or of a long position less a short one.
FACTOR_HEADINGS = {"mkt-rf", "smb", "hml", "rmw", "cma", "rf", "mom", "umd", "wml", "st_rev", "lt_rev"}


@dataclass(frozen=True, kw_only=True)
class WithBills(DataSource):
    """A dataset whose risk-free rate is French's. ``vintage`` overrides the config's for all his files."""

    vintage: str | None = None

    def french_file(self, name: str, weighting: Weighting = "value") -> FrenchFile:
        return FrenchFile(name, self.start, self.end, weighting, self.vintage)

    @property
    def factor_file(self) -> FrenchFile:
        return self.french_file(edition(FACTORS, self.periods_per_year))

    def needs(self) -> dict[str, Need]:
        return {"factors": self.factor_file} if self.risk_free else {}

    def with_rate(self, dataset: Dataset, files: Files) -> Dataset:
        return with_risk_free(dataset, files.get("factors"), open_end=self.end is None)


@dataclass(frozen=True, kw_only=True)
class FrenchData(WithBills):
    """A dataset that rests on French's files alone, so that it can be had in other vintages and years."""

    file: str
    weighting: Weighting = "value"

    @property
    def main_file(self) -> FrenchFile:
        """The file that holds its assets."""
        return self.french_file(self.file, self.weighting)

    def needs(self) -> dict[str, Need]:
        return {"returns": self.main_file, "factors": self.factor_file}


@dataclass(frozen=True, kw_only=True)
class Portfolios(FrenchData):
    """The portfolios of one file."""

    def needs(self) -> dict[str, Need]:
        return {"returns": self.main_file} | WithBills.needs(self)

    def read(self, files: Files) -> Dataset:
        returns, provenance = load(files["returns"], self.start, self.end, self.weighting)
        return self.with_rate(without_gaps(Dataset(returns, self.periods_per_year, provenance)), files)


@dataclass(frozen=True, kw_only=True)
class Factors(Portfolios):
    """Assets whose excess returns are the factors of one file."""

    def needs(self) -> dict[str, Need]:
        return FrenchData.needs(self)

    def read(self, files: Files) -> Dataset:
        excess = super().read(files)
        factors = excess.returns.drop(columns="RF", errors="ignore")
        return replace(excess, returns=factors.add(excess.risk_free, axis=0))


@dataclass(frozen=True, kw_only=True)
class UnseenFile(Portfolios):
    """Any file of the library. Its dates tell its frequency, and its headings whether it holds factors.

    ``periods_per_year`` is what the study needs, or 0 if any frequency will do.
    """

    def needs(self) -> dict[str, Need]:
        return {"returns": self.main_file}

    def settled(self, find: Find) -> DataSource:
        found = find(self.main_file)
        if self.periods_per_year not in (0, found.periods_per_year):
            raise ConfigError(
                f"{self.file} has {found.periods_per_year} returns a year, but this paper needs "
                f"{'monthly' if self.periods_per_year == 12 else 'daily'} ones. Choose another dataset."
            )
        holds_factors = edition(self.file, 12) in (FACTORS, MOMENTUM)
        if found.path and not found.pending:
            headings = read_french(Path(found.path), self.weighting).columns.str.lower()
            holds_factors |= bool(FACTOR_HEADINGS.intersection(headings))
        kind = Factors if holds_factors else Portfolios
        return replace(kind(**vars(self)), periods_per_year=found.periods_per_year)


@dataclass(frozen=True, kw_only=True)
class ThreeFactors(FrenchData):
    """Assets whose excess returns are SMB, HML and the market's excess return, or else its total one."""

    file: str = FACTORS
    total_market: bool = False

    def read(self, files: Files) -> Dataset:
        frame, provenance = load_factors(files["factors"], self.start, self.end)
        excess = frame[FACTOR_COLUMNS[:3]].rename(columns={"Mkt-RF": "Market"})
        if self.total_market:
            excess["Market"] += frame["RF"]
        returns, market = excess.add(frame["RF"], axis=0), frame["Mkt-RF"] + frame["RF"]
        return Dataset(returns, self.periods_per_year, provenance, frame["RF"], market=market)


@dataclass(frozen=True, kw_only=True)
class StyleFactors(FrenchData):
    """The market, SMB, HML and momentum as they are, for regressions."""

    file: str = MOMENTUM
    risk_free: bool = False

    def read(self, files: Files) -> Dataset:
        factors, momentum = files["factors"], files["returns"]
        frame, provenance = load_factors(factors, self.start, self.end)
        winners, origin = load(momentum, self.start, self.end)
        winners = complete(winners.iloc[:, :1], momentum.path)
        both = frame[FACTOR_COLUMNS[:3]].assign(MOM=winners.iloc[:, 0]).dropna()
        provenance |= origin | cut_note(frame.index, both.index, momentum.name)
        return Dataset(both, 12, provenance | cut_note(winners.index, both.index, factors.name))


@dataclass(frozen=True, kw_only=True)
class Countries(FrenchData):
    """Country indices in dollars, and the US market. The ``members`` are named as in French's archive."""

    file: str = COUNTRIES
    members: tuple[str, ...]

    def read(self, files: Files) -> Dataset:
        archive = files["returns"]
        returns, provenance = load(archive, self.start, self.end)
        if archive.path:
            absent = [name for name in self.members if name not in returns]
            if absent:
                raise DataError(f"{archive.path} has no file for {', '.join(absent)}. Use the whole archive.")
            market, _ = total_market(files["factors"], self.start, self.end)
            returns = returns[list(self.members)].assign(USA=market)
        return self.with_rate(Dataset(returns, 12, provenance), files)


@dataclass(frozen=True, kw_only=True)
class SizeMomentum(Portfolios):
    """The stand-in for Kirby and Ostdiek's thirty portfolios. S1-M1 holds the smallest past losers."""

    file: str = SIZE_MOMENTUM
    weighting: Weighting = "equal"

    def read(self, files: Files) -> Dataset:
        file = files["returns"]
        returns, provenance = load(file, self.start, self.end, self.weighting)
        groups = "12345" if file.path else "135"
        names = [f"S{size}-M{momentum}" for size in groups for momentum in groups]
        if returns.shape[1] != len(names):
            raise DataError(
                f"{file.path} has {returns.shape[1]} portfolios, not 25. Use the file as French serves it."
            )
        label = Provenance(
            stand_in="French's 25 equal-weighted portfolios by size and momentum stand in for the 30 by "
            "volatility and momentum. They are free of survivorship bias, but are not sorted on volatility; "
            "for the original, put a monthly CRSP export in a data folder."
        )
        return self.with_rate(Dataset(returns.set_axis(names, axis=1), 12, label | provenance), files)


@dataclass(frozen=True, kw_only=True)
class Sp500(WithBills):
    """The index as a single asset: ``CRSP_SPvw`` of Goyal and Welch's table, or ``vwretd`` of CRSP's."""

    def needs(self) -> dict[str, Need]:
        return {"index": IndexFile(self.start, self.end), "factors": self.factor_file}

    def read(self, files: Files) -> Dataset:
        file = files["index"]
        if file.path:
            path = Path(file.path)
            returns = between(read_index(path), self.start, self.end, file.path)
            provenance = Provenance((InputFile(path.name, "", sha256(path)),), notes=credit(file))
        else:
            market, provenance = total_market(files["factors"], self.start, self.end)
            returns = market.to_frame(INDEX)
            provenance |= Provenance(
                stand_in="French's market return stands in for the S&P 500. For the original, put Goyal and "
                "Welch's PredictorData workbook, or CRSP's msp500 file, in a data folder, or run online."
            )
        return self.with_rate(Dataset(returns, 12, provenance), files)
