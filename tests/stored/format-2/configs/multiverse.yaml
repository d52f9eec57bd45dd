# How far do the conclusions carry? The four monthly papers under other costs, windows, dates and datasets.
name: multiverse
papers: [kourtis2012, kourtis2015, olivares2018, kirby2012]
experiments: none
stand_ins: false # so that what the data do not cover is skipped, not simulated
pdf: false

# The run beneath the sweep. Draws are for the stars of single cells; the claims' tests have their own.
kourtis2012: {datasets: [10Ind], draws: 199}
kourtis2015: {datasets: [10Ind], draws: 199}
olivares2018: {datasets: [10Ind], draws: 199}
kirby2012: {datasets: [10Ind], long_only: false, prose_risk_aversions: [], prose_weightings: []}

sweep:
  kourtis2012.datasets: [[10Ind], [10_Portfolios_Prior_12_2], [25_Portfolios_ME_VAR_5x5]]
  kourtis2012.window: [60, 120]
  kourtis2012.start: [1963-07, 1985-01]
  kourtis2012.end: [2008-12, newest]
  kourtis2012.cost_bp: [0, 25, 50]

  kourtis2015.datasets: [[10Ind], [10_Portfolios_Prior_12_2], [25_Portfolios_ME_Prior_12_2]]
  kourtis2015.window: [60, 120]
  kourtis2015.start: [1969-07, 1985-01]
  kourtis2015.end: [2012-09, newest]
  kourtis2015.cost_bp: [25, 50, 100]

  olivares2018.datasets: [[10Ind], [10_Portfolios_Prior_12_2], [25_Portfolios_ME_VAR_5x5]]
  olivares2018.window: [60, 120]
  olivares2018.start: [1969-07, 1985-01]
  olivares2018.end: [2013-12, newest]
  olivares2018.cost_bp: [10, 50]

  kirby2012.datasets: [[10Ind], [10_Portfolios_Prior_12_2]]
  kirby2012.holdout: [240, 360]
  kirby2012.end: [2009-12, newest]
  kirby2012.costs_bp: [[5, 50], [25, 100]]
