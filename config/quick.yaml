# A taste of all five papers: one dataset each, few stocks, and a shorter search.
name: quick
pdf: false
experiments: none
stocks:
  source: simulated
  simulated_stocks: 60
  simulated_start: 1994-12
leaderboard:
  datasets: [10Ind]
  strategies: [market, hrp, min-variance, ledoit-wolf, stable2-shrunk-inverse-momentum, min-variance-cv-quadratic]
kourtis2012:
  datasets: [10Ind]
kourtis2015:
  datasets: [10Ind]
olivares2018:
  datasets: [10Ind]
kirby2012:
  datasets: [10Ind]
  tuning_costs_bp: [50]
  long_only: false
  prose_risk_aversions: []
  effort: 0.25
ledoit2024:
  stand_in_size: 25
  end: 2007-12
  penalties: [0, 7.5, 50]
