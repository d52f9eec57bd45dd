"""Why some numbers differ from the published ones."""

from netfolio.paper import Gap

GAPS = [
    Gap(
        "Costs inside the constraint",
        "In most months no trade can reach the target after costs. Holding then, as here, gives the "
        "published Sharpe ratios but less turnover; the paper's solver probably returned some nearby point "
        "instead.",
        {"strategy": ".*_tcs"},
    ),
    Gap(
        "The factors themselves",
        "Even 1/N, which estimates nothing, earns more here than in print, so the paper's factor returns "
        "are not those of any vintage at hand. With three assets and little trading, that difference "
        "carries into every row.",
        {"dataset": "3FF"},
    ),
    Gap(
        "Tu and Zhou's rule",
        "The rule here equals an independent program's to nine digits, but takes larger positions than the "
        "paper's, as it does for Kourtis, Dotsis and Markellos. No variant that was tried gives the "
        "published numbers on all datasets, so the cause is unknown.",
        {"strategy": "3F"},
    ),
    Gap(
        "A target that no long-only portfolio reaches",
        "On 25SBM the target is often above every asset's mean. Here it is then lowered. Keeping it, and "
        "selling short as little as possible (unreachable_target: least-short), reproduces the published "
        "mean, variance and turnover. So the paper's MVC seems to break its own ban in those months.",
        {"strategy": "MVC"},
    ),
    Gap(
        "Extreme positions",
        "The tangency weights are divided by a sum that can be near zero, and NC and ICR trade several "
        "times their wealth each month. A few months then decide the result, and a small revision of the "
        "data changes it.",
        {"strategy": "TP|NC|ICR"},
    ),
    Gap(
        "The first portfolio",
        "A stable portfolio trades so little that its first weights, estimated from one window, shape its "
        "risk for decades. The original portfolio matches, and the paper does not say how the stable one "
        "starts.",
        {"strategy": "MV", "panel": "B|C"},
    ),
]
