"""The words of the paper's page."""

from netfolio.paper import Note

TITLE = "Kourtis, Dotsis and Markellos (2012)"
CITATION = (
    "A. Kourtis, G. Dotsis and R. N. Markellos, Parameter Uncertainty in Portfolio Selection: Shrinking "
    "the Inverse Covariance Matrix. Journal of Banking and Finance 36, 2522-2531. Manuscript of "
    "September 2011."
)
INTRODUCTION = [
    "Optimal weights depend on the inverse of the covariance matrix, and inverting a noisy estimate "
    "magnifies its errors. Does it pay to shrink the inverse itself?",
    "The paper first prices estimation error under normal returns. It then blends the sample "
    "inverse with the identity, with a one-factor inverse, or with both. The blend is chosen each "
    "month by leave-one-out variance (ICVAR) or by the last return (ICRET), and tested on a rolling "
    "window.",
]
NOTES = [
    Note(
        "The one factor is the mean of the assets",
        "The target F and LW_1f use the equal-weighted mean of each dataset's own assets, not the market "
        "factor. That is what Ledoit and Wolf's program does, and it reproduces the tables.",
    ),
    Note(
        "Coefficients are not clipped",
        "The ICVAR mix may go short in a fund. Only the version without short sales is held between its two "
        "funds.",
    ),
    Note(
        "MEAN and TZ4 hold cash",
        "Their weights are not scaled to sum to one; the rest of wealth earns the risk-free rate.",
    ),
    Note(
        "More assets than months",
        "On 100SP the Moore-Penrose inverse replaces the inverse, as in the paper. Tu and Zhou's constants "
        "are then undefined and the paper does not say what it did; here they use the largest number of "
        "assets that the window allows.",
    ),
    Note(
        "Tables 2 and 3 contradict their formulas",
        "The printed GMV costs and sample sizes do not follow from equations 12 and 13 at the printed "
        "headings. The formulas' values are shown, and the printed ones are marked as misprints. The "
        "replication notes give the transformation that yields every one of them.",
    ),
    Note(
        "16Int ends a year before its printed date",
        "Table 5 gives December 2008, but the paper's numbers fit a sample that ends in December 2007. The "
        "reading countries_end chooses between them.",
    ),
    Note("Table 5 swaps two descriptions", "Those of 6FF and 10Ind. Here each stands beside its own label."),
]
