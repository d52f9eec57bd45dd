"""Why some numbers differ from the published ones."""

from netfolio.paper import Gap

GAPS = [
    Gap(
        "A slip in rounding",
        "The formula's value is rounded up in print, where it should be rounded down.",
        {"table": "1"},
    ),
    Gap(
        "Tu and Zhou's rule",
        "The rule here equals an independent program's to nine digits. The published Sharpe ratios are "
        "near, but come with smaller positions. No variant that was tried (other divisors, no clipping, "
        "unadjusted Sharpe ratios, the two-fund rule) gives them on all datasets, so the cause is unknown.",
        {"strategy": "TZ4"},
    ),
    Gap(
        "Ruin",
        "Sample mean-variance is levered so far that it loses nearly all its wealth, or more, in some "
        "months. Drifted weights are divided by what is left, so its turnover and its tails turn on the "
        "last digits of a few returns.",
        {"strategy": "MEAN"},
    ),
    Gap(
        "Smaller p-values in print",
        "The estimates match, and so do the p-values of the Sharpe ratios. But those of variances and "
        "certainty equivalents imply test statistics that are larger than ours by a fairly steady factor, "
        "as if the paper's stationary bootstrap spread too little. Two are near zero for variances that "
        "hardly differ.",
        {"metric": "p_variance|p_cer"},
    ),
    Gap(
        "The search for the 2-norm bound",
        "The last return has several peaks over the bound. Taking the highest trades more than the paper "
        "does; climbing to the nearest (norm_search: local) reproduces its turnover.",
        {"strategy": "MV_2norm"},
    ),
    Gap(
        "Close choices",
        "ICRET switches all its wealth on the last return, so a revised return can reverse a month's choice.",
        {"strategy": "ICRET.*"},
    ),
]
