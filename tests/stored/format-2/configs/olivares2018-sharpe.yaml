# Olivares-Nadal and DeMiguel (2018), cross-validating the Sharpe ratio in place of the variance.
name: olivares2018-sharpe
papers: [olivares2018]
olivares2018:
  criterion: sharpe
