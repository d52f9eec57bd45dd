"""The words of the paper's page."""

from collections.abc import Iterator

from netfolio.paper import Note
from netfolio.papers._shared import norm_note
from netfolio.papers.kourtis2012.settings import Settings

TITLE = "Kourtis, Dotsis and Markellos (2012)"
CITATION = (
    "A. Kourtis, G. Dotsis and R. N. Markellos, Parameter Uncertainty in Portfolio Selection: Shrinking "
    "the Inverse Covariance Matrix. Journal of Banking and Finance 36, 2522-2531. Manuscript of "
    "September 2011."
)
INTRODUCTION = [
    "Optimal weights depend on the inverse of the covariance matrix, and inverting a noisy estimate "
    "magnifies its errors. Does it pay to shrink the inverse itself?",
    "The paper blends the sample inverse with a simpler matrix, which is the same as mixing minimum variance "
    "with equal weights or a one-factor portfolio. Each month it picks the mix with the least variance out "
    "of sample (ICVAR), or with the best last return (ICRET).",
]


def notes(settings: Settings) -> Iterator[Note]:
    yield Note(
        "The one factor is the mean of the assets",
        "The target F and LW_1f use the equal-weighted mean of each dataset's own assets, not the market "
        "factor, as Ledoit and Wolf's program does. The paper calls the factor the market without naming a "
        "series, so this counts as a reading of an open passage, and stays in the score as written.",
    )
    yield Note(
        "Coefficients are not clipped",
        "The ICVAR mix may go short in a fund. Only the version without short sales is held between its two "
        "funds.",
    )
    yield Note(
        "MEAN and TZ4 hold cash",
        "Their weights are not scaled to sum to one; the rest of wealth earns the risk-free rate.",
    )
    yield norm_note("MV_2norm", settings.norm_search)
    yield Note(
        "The bootstrap of variances and certainty equivalents is not studentised",
        "The paper calls it studentised, and cites the stationary bootstrap. Ours is the plain stationary "
        "one. Sharpe ratios have Ledoit and Wolf's studentised test.",
    )
    yield Note(
        "More assets than months",
        "Where that is so, the Moore-Penrose inverse replaces the inverse, as in the paper. Tu and Zhou's "
        "constants are then undefined and the paper does not say what it did; here they use the largest "
        "number of assets that the window allows.",
    )
    yield Note(
        "Tables 2 and 3 follow the formulas",
        "Numbers of the 2011 manuscript that contradict equations 12 and 13 are marked as misprints, and are "
        "not scored. The journal's version may differ.",
    )
    if "16Int" in map(str, settings.datasets) and "end" not in settings.changes():
        yield Note(
            "The end of 16Int",
            f"It is taken to be {settings.countries_end} (countries_end). Table 5 of the paper has 2008-12.",
        )
    yield Note("Table 5 of the manuscript swaps two descriptions", "Those of 6FF and 10Ind.")
