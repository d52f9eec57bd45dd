"""Which edition of French's countries a copy is. Those without dividends say so nowhere in their text."""

from pathlib import Path

from netfolio.data.french.reader import read_countries

WITHOUT_DIVIDENDS = "_wout_div"  # ends French's name for that edition
# Britain's mean monthly return in percent over the five years from each, with dividends and without. His
# revisions move these by far less than the gap between them.
BRITISH_MEANS = {
    1975: (2.90, 2.41),
    1980: (0.97, 0.52),
    1985: (2.40, 2.03),
    1990: (0.87, 0.49),
    1995: (1.64, 1.38),
    2000: (0.20, -0.04),
    2005: (0.41, 0.09),
    2010: (0.73, 0.42),
}


def lacks_dividends(path: Path) -> bool:
    """Told by Britain's returns or, in a copy that has no five such years, by French's name for it."""
    british = read_countries(path, only="UK")
    for year, (total, price_only) in BRITISH_MEANS.items():
        returns = british.loc[str(year) : str(year + 4)].dropna()
        if len(returns) == 60:
            return abs(100 * returns["UK"].mean() - price_only) < (total - price_only) / 2
    return WITHOUT_DIVIDENDS in path.name.lower()
