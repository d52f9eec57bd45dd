# The papers' strategies on a file of your own, at each asset's own cost.
name: own-data
papers: []
own:
  datasets:
    - path: examples/simulated_returns.csv
      name: Simulated funds
      risk_free: Cash
      costs: examples/costs.csv
      simulated: true
  strategies: [min-variance, stable-min-variance, min-variance-long-cv-proportional, qis-min-variance-costs]
  window: 60
