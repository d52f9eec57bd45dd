"""From a messy file of daily prices to next month's trades. The prices are simulated.

Run it from the top of a checkout, or paste each cell into a notebook. It writes wealth.png and weights.png.
"""

# %% Read. The file has a title, semicolons, decimal commas, two exchanges' holidays, a late listing, a
# delisting, and the yield of bills in percent a year.
from pathlib import Path

import netfolio

folder = Path(__file__).parent if "__file__" in globals() else Path("examples")
table = netfolio.read_returns(folder / "simulated_prices.csv", risk_free="Bill yield")
print(*table.attrs["inferred"], sep="\n")

# %% Compare strategies that look back a year and trade at each month's end, at 20 bp.
capped = netfolio.strategy("min-variance-long", covariance="qis", max_weight=0.4)
terms: dict = {"window": 252, "rebalance": "monthly", "cost": 0.002, "risk_free": "Bill yield"}
strategies = {"capped": capped, "stable": netfolio.stable(capped)}
result = netfolio.run_backtest(table, strategies, benchmark="equal-weight", delisting_return=-0.3, **terms)
print(result)
result.plot_wealth().savefig("wealth.png")
result.plot_weights("capped").savefig("weights.png")

# %% Trade from today's holdings, with 5,000 of new money.
holdings = {"Alder": 30_000, "Birch": 25_000, "Cedar": 20_000, "Elm": 20_000}
trades = netfolio.rebalance(table, capped, holdings, cash=5_000, **terms)
print(trades.table.round(2), *trades.warnings, f"The trades cost {trades.cost:.2f}.", sep="\n")
