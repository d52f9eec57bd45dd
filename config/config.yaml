# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# Every key, at its default: the paper's own value, unless its tables imply another.
# To change some, list only those in a file of your own and pass it with --configfile:
# see config/README.md. `make config` rewrites this file.

# The version of this layout.
format_version: 1
# The run's folder under results/ and reports/.
name: default
# The papers to rebuild, by name or as the path of a .py file.
papers: [kourtis2012, kourtis2015, olivares2018, kirby2012, ledoit2024]
# The folders to search, with their subfolders, for each input. Absent ones are passed over.
data_dirs: [data, ../shared/data]
# The vintage of French's files: closest (the earliest that covers the sample), newest or YYYYMM.
vintage: closest
# Whether labelled stand-ins replace data that cannot be had. If false, that is an error.
stand_ins: true
# Whether to skip downloads, as NETFOLIO_OFFLINE=1 does.
offline: false
# The seed of every random draw: stocks, bootstraps and Kirby and Ostdiek's search.
seed: 0
# Which experiments to run: none; cheap (causes of misses, the score as written, the later years); or all (the papers' robustness checks too).
experiments: cheap
# Whether to compile report.pdf, if pdflatex is installed.
pdf: true
# The address of French's library, or of a mirror. If empty, it is not used.
french_url: 'https://mba.tuck.dartmouth.edu/pages/faculty/ken.french'
# The host of third parties' copies, such as the authors' vintages. If empty, none is used.
archive_url: 'https://raw.githubusercontent.com'
# The address of Goyal and Welch's table with the S&P 500. If empty, it is not used.
sp500_url: 'https://docs.google.com/spreadsheets/d/1OIZg6htTK60wtnCVXvxAujvG1aKEOVYv/export?format=csv&gid=1660564386'
# Whether to download French's current release again, for vintage newest and samples without an end.
refresh: false
# Where downloads are kept.
download_dir: data/downloads

# Where single stocks come from, and how they are cleaned: docs/stock-data.md.
stocks:
  # The source of stocks: auto tries a CRSP export, then daily bars, then the simulator; public downloads real bars.
  #   Values: auto, crsp, wrds, bars, public, simulated.
  source: auto
  # Files or folders to read instead of searching data_dirs.
  files: []
  # The tickers that the source public downloads; if empty, the S&P 500 of December 2020.
  tickers: []
  # The index among whose members at the time stocks are chosen: sp500, or a file of ticker,start,end. If empty, all stocks may be.
  members: ''
  # The further draws of 100SP and 50SP over which a range is shown; by default 9 on CRSP, else none.
  draws: null
  # CRSP share codes to keep for every paper, such as [10, 11] for US common stock; [] keeps all. By default each paper has its own.
  share_codes: null
  # CRSP exchange codes to keep: 1 NYSE, 2 AMEX, 3 Nasdaq; [] keeps all.
  exchanges: [1, 2, 3]
  # The return of a delisting for poor performance when CRSP has none, for every paper. By default -0.3, and none for Kirby and Ostdiek.
  missing_delisting_return: null
  # The same for a stock that was last on Nasdaq. By default -0.55.
  missing_delisting_return_nasdaq: null
  # The adjusted close of daily bars below which the return comes from the plain close.
  min_adjusted_price: 0.01
  # The gap between a bar's adjusted and plain returns above which the one nearer zero is used.
  max_adjustment: 0.05
  # The share by which a bar's price must stand out from both neighbours to be removed.
  max_spike: 0.5
  # The return of a daily bar above which it is removed, in decimals.
  max_return: 2.0
  # The most calendar days that a return between two bars may span.
  max_gap_days: 14
  # The largest median gap in returns at which two files of one ticker are joined.
  max_overlap_gap: 0.001
  # The number of simulated stocks listed at a time.
  simulated_stocks: 350
  # The first simulated month, as YYYY-MM.
  simulated_start: 1944-12
  # The last simulated month, as YYYY-MM.
  simulated_end: 2024-12
  # The PostgreSQL server of WRDS, or the folder of its socket.
  wrds_host: wrds-pgdata.wharton.upenn.edu
  # The port of the WRDS server.
  wrds_port: 9737
  # The database on the WRDS server.
  wrds_database: wrds
  # Your user name at WRDS; the password comes from PostgreSQL's password file.
  wrds_user: ''
  # Which of CRSP's two layouts to download from WRDS: ciz or legacy.
  wrds_layout: ciz
  # The first month to download from WRDS, as YYYY-MM; if empty, what the papers need.
  wrds_start: ''
  # The last month to download from WRDS, as YYYY-MM; if empty, what the papers need.
  wrds_end: ''

# Your own datasets and strategies: docs/your-own.md.
own:
  # The datasets to run: your files, or French's by name.
  datasets: []
  # The strategies to run: names from `netfolio strategies`, or file.py:function.
  strategies: [min-variance, ledoit-wolf, stable-ledoit-wolf]
  # The strategy that the others are tested against.
  benchmark: equal-weight
  # The rows in each estimation window.
  window: 60
  # The rows between trades.
  step: 1
  # The period at whose ends to trade, in place of step: weekly, monthly, quarterly or annual.
  rebalance: null
  # Whether to estimate from all past rows, and at least from window.
  expanding: false
  # The frequency to which the returns of your files are compounded; by default their own.
  #   Values: weekly, monthly, quarterly, annual.
  resample: null
  # The unit of your files' risk-free rates; by default it is inferred.
  #   Values: annual-percent, annual-decimal, annual-bp, percent, decimal, prices.
  risk_free_units: null
  # What an asset in your files earns after its last quote; by default 0.
  delisting_return: null
  # The cost of each unit traded, in basis points.
  cost_bp: 50.0
  # The costs in the table of break-even costs, in basis points.
  costs_bp: [0.0, 10.0, 25.0, 50.0, 100.0]
  # The first month of French's datasets, if their own start is not given.
  start: 1969-07
  # The month of the first return earned; by default the first that has a full window.
  test_start: null
  # The last month, unless a dataset has its own; or newest.
  end: newest
  # The month that opens the later of two subperiods; by default none.
  split: null
  # The length of the bootstrap's blocks, in returns; null for the cube root of their number.
  block: 5
  # The number of bootstrap draws.
  draws: 4999

# docs/leaderboard.md. It runs with all five papers, and wherever a config has this section.
# leaderboard:
#   # Monthly datasets, as under own. An empty list turns it off.
#   datasets: [6FF, 10Ind, 25FF, 48Ind]
#   # The entrants: standard, catalogue, names from `netfolio strategies`, or file.py:function.
#   strategies: [standard]
#   # The months in each estimation window.
#   window: 120
#   # The month of the first return earned, whatever the window.
#   test_start: 1980-01
#   # The last month, or newest.
#   end: 2024-12
#   # The month that opens the later of two subperiods, or null.
#   split: 2014-01
#   # The headline cost, which strategies plan with, in basis points.
#   cost_bp: 50.0
#   # The costs that are charged beside it, in basis points.
#   costs_bp: [0.0, 10.0, 25.0, 50.0, 100.0]
#   # The vintage of French's files: closest, newest or YYYYMM.
#   vintage: '202412'

# What the papers could not ask: docs/robustness.md.
questions:
  # The questions to answer: lasted, luck, costs, vintages, seeds.
  ask: []
  # The significance level; 0.05 gives a 95% confidence set.
  level: 0.05
  # The length of the bootstrap's blocks, in returns.
  block: 5
  # The number of bootstrap draws.
  draws: 4999
  # The datasets on which all strategies meet, in the question of costs.
  #   Values: 3FF, 6FF, 8Int, 10Ind, 16Int, 25FF, 25SBM, 30Ind, 48Ind.
  datasets: [10Ind, 25FF]
  # The strategies in the question of costs; if empty, those of all five papers.
  strategies: []
  # The first month of the data in the question of costs.
  start: 1946-01
  # The month of the first return earned in the question of costs.
  test_start: 1976-01
  # The last month in the question of costs, or newest.
  end: 2013-12
  # The months in each estimation window in the question of costs.
  window: 120
  # The cost, in basis points, that strategies plan with in the question of costs.
  assumed_cost_bp: 50.0
  # The costs charged in the question of costs, in basis points.
  costs_bp: [0.0, 10.0, 25.0, 50.0, 75.0, 100.0]
# Lists of values to run a grid over, as in {kourtis2015.cost_bp: [25, 100]}: docs/robustness.md.
sweep: {}

# Kourtis, Dotsis and Markellos (2012): shrinking the inverse covariance matrix.
kourtis2012:
  # The datasets to run, at the paper's frequency: its own, any of French's by name, or your files.
  datasets: [6FF, 10Ind, 16Int, 25FF, 30Ind, 100SP]
  # The strategies to run: labels of the paper, all, or your file.py:function.
  strategies: [all]
  # The first month of French's portfolios.
  start: 1963-07
  # The last month of French's portfolios. Any other than the paper's ends 16Int too.
  end: 2008-12
  # The first month of 16Int.
  countries_start: 1977-01
  # The first month of 100SP.
  stocks_start: 1981-01
  # The last month of 100SP.
  stocks_end: 2009-09
  # The number of stocks in 100SP.
  stock_count: 100
  # The months in each estimation window.
  window: 60
  # The risk aversion of MEAN, TZ4 and the certainty equivalent.
  risk_aversion: 3.0
  # The months in a bootstrap block: exactly for Sharpe ratios, on average for the other tests.
  block: 5
  # The number of bootstrap draws for each p-value.
  draws: 1000
  # The cost charged in Tables 6-8, in basis points; the paper charges none.
  cost_bp: 0.0
  # The cost charged in the figures, in basis points.
  figure_cost_bp: 50.0
  # The numbers of assets in Tables 1-3.
  analytic_assets: [10, 25, 50, 100]
  # The sample sizes in Table 1, in months.
  analytic_lengths: [60, 120, 240, 480, 960, 24000]
  # The sample sizes in Table 2, in months.
  cost_lengths: [60, 120, 240]
  # The monthly Sharpe ratios of the best portfolio in Tables 2-3.
  analytic_sharpe_ratios: [0.2, 0.4]
  # The assets' common means in Tables 2-3, in percent a year.
  analytic_means_pct: [5.0, 10.0]
  # The risk aversions in Tables 2-3.
  analytic_risk_aversions: [1.0, 3.0]
  # Reading: How MV_2norm finds its bound: the best on a grid (global), or the nearest peak (local).
  norm_search: local
  # Reading: The last month of 16Int: 2007-12 as its tables imply, or 2008-12 as printed.
  countries_end: 2007-12

# Kourtis (2015): a stability approach to mean-variance optimisation.
kourtis2015:
  # The datasets to run, at the paper's frequency: its own, any of French's by name, or your files.
  datasets: [3FF, 8Int, 10Ind, 25SBM, 50SP]
  # The strategies to run: labels of the paper, all, or your file.py:function.
  strategies: [all]
  # The first month of French's factors and portfolios.
  start: 1969-07
  # The last month of French's factors and portfolios.
  end: 2012-09
  # The first month of 8Int.
  countries_start: 1981-01
  # The last month of 8Int.
  countries_end: 2011-12
  # The first month of 50SP.
  stocks_start: 1981-01
  # The last month of 50SP.
  stocks_end: 2012-12
  # The number of stocks in 50SP.
  stock_count: 50
  # The months in each estimation window; 21 days each on daily data.
  window: 120
  # The frequency of the returns and of trading.
  #   Values: monthly, daily.
  frequency: monthly
  # The cost of each unit traded, in basis points.
  cost_bp: 100.0
  # The risk aversion of the three-fund rule 3F, and of TP if riskless.
  risk_aversion: 3.0
  # The power of the inverse variances by which VT weighs assets.
  timing_exponent: 1.0
  # Whether TP, MV, MVC and 3F may hold the riskless asset (footnote 3).
  riskless: false
  # The length of the bootstrap's blocks, in returns.
  block: 10
  # The number of bootstrap draws for each p-value.
  draws: 10000
  # Reading: The month that bears a trade's cost: the one that it opens, or the one that it ends.
  cost_month: opens
  # Reading: Whether 3FF holds the market's total return, not its excess return.
  total_market: true
  # Reading: How NC finds its bound: the best on a grid (global), or the nearest peak (local).
  norm_search: global
  # Reading: What MVC does if its target exceeds every mean: cap it, or sell short as little as it can.
  #   Values: cap, least-short.
  unreachable_target: cap

# Olivares-Nadal and DeMiguel (2018): transaction costs as a defence against estimation error.
olivares2018:
  # The datasets to run, at the paper's frequency: its own, any of French's by name, or your files.
  datasets: [10Ind, 48Ind, 6FF, 25FF, CRSP]
  # The strategies to run: labels of the paper, all, or your file.py:function.
  strategies: [all]
  # The first month of French's portfolios; its tables imply this, its text 1963-07.
  start: 1969-07
  # The last month of French's data.
  end: 2013-12
  # The first month of CRSP.
  stocks_start: 1968-04
  # The last month of CRSP.
  stocks_end: 2005-04
  # The number of stocks drawn each April.
  stock_count: 25
  # The months in each estimation window.
  window: 120
  # The cost of each unit traded, in basis points.
  cost_bp: 50.0
  # The monthly turnovers that cross-validation chooses among.
  turnovers: [0.0, 0.005, 0.01, 0.025, 0.05, 0.1]
  # The number of folds in the cross-validation.
  folds: 10
  # The measure by which cross-validation chooses: variance, sharpe, or gcv (generalised).
  criterion: variance
  # Whether to add Panel E, which also chooses the type of penalty (footnote 4).
  choose_cost_type: false
  # The length of the bootstrap's blocks, in returns.
  block: 5
  # The number of bootstrap draws for each p-value.
  draws: 1000
  # Reading: The risk aversion of the mean-variance portfolios; the paper does not state it.
  risk_aversion: 5.0
  # Reading: The month that bears a trade's cost: the one that it opens, or the one that it ends.
  cost_month: opens
  # Reading: Whether every policy starts afresh, at no cost, when CRSP's stocks are drawn each April.
  free_restart: true
  # Reading: Whether Panel B's MINVAR weighs the variance by half the risk aversion, as problem (1) does.
  scaled_variance: true

# Kirby and Ostdiek (2012): unconditionally mean-variance efficient portfolios, tuned after costs.
kirby2012:
  # The datasets to run, at the paper's frequency: its own, any of French's by name, or your files.
  datasets: [10Ind, 25SBM, 30MomVol]
  # The strategies to run: labels of the paper, all, or your file.py:function.
  strategies: [all]
  # The first month of the data.
  start: 1946-01
  # The last month of the data.
  end: 2009-12
  # The months before the first portfolio.
  holdout: 360
  # The months at the start of the holdout that give the first moments, and are not tuned on.
  initialisation: 120
  # The months from which GMV is estimated.
  benchmark_window: 120
  # The weighting of the stocks within French's portfolios: equal or value.
  weighting: equal
  # The risk aversion in the tuning objective and the certainty equivalent.
  risk_aversion: 15.0
  # The one or two costs charged, in basis points.
  costs_bp: [5.0, 50.0]
  # The costs assumed in tuning, in basis points.
  tuning_costs_bp: [5.0, 50.0]
  # Whether the smoothing constants are tuned, or fitted by eqs. 13-14.
  smoothing: tuned
  # Whether to run the long-only portfolios of Tables 4 and 5.
  long_only: true
  # The other risk aversions to run on 10Ind, as in the paper's prose.
  prose_risk_aversions: [5.0]
  # The other weightings to run on 25SBM, as in the paper's prose.
  #   Values: equal, value.
  prose_weightings: [value]
  # The number of lags in the Newey-West errors.
  lags: 5
  # The least fall of the index that the figures shade as a bear market, in decimals.
  bear_market_fall: 0.1
  # Reading: The market in Table 5: French's factor, or the S&P 500 index as its caption says.
  #   Values: french, index.
  market_factor: french
  # Reading: The number of trials in each month's search, as a multiple of the usual.
  effort: 1.0

# Ledoit and Wolf (2024): Markowitz portfolios under stock-specific trading costs.
ledoit2024:
  # The datasets to run, at the paper's frequency: its own, any of French's by name, or your files.
  datasets: [CRSP]
  # The strategies to run: labels of the paper, all, or your file.py:function.
  strategies: [all]
  # The cost of each unit traded, in basis points, where a dataset other than CRSP has no costs.
  cost_bp: 5.0
  # The first month of the data.
  start: 1995-01
  # Reading: The day of the first return earned. Only 2000-01-19 and 2000-01-20 are scored.
  first_day: '2000-01-20'
  # The last month of the data.
  end: 2022-12
  # The number of stocks in the universe.
  size: 1000
  # Reading: The most stocks to take from data other than CRSP; by default as many as size if they are real, and 100 if simulated.
  stand_in_size: null
  # Reading: The days of dollar volume that rank stocks with no market value.
  stand_in_size_days: 252
  # The days that a stock needs, and from which DCC-NL is estimated.
  history: 1260
  # The days from which NL is estimated.
  static_window: 630
  # The days between trades.
  holding_days: 21
  # The share of a stock's history that may be missing.
  max_missing: 0.025
  # The correlation between two stocks above which the smaller is dropped.
  max_correlation: 0.95
  # The trading days before a merger delists a stock, for which it is left out. That looks ahead, so it is a diagnostic only.
  days_before_merger: 0
  # The days with open, high, low and close that a stock needs in the last bar_days.
  min_bars: 240
  # The days from which the Garman-Klass volatility is estimated.
  bar_days: 252
  # The days over which market value is averaged, to rank the stocks.
  size_days: 21
  # The intercept in the line from log volatility to log spread.
  spread_intercept: -4.137
  # The slope in the line from log volatility to log spread.
  spread_slope: 0.777
  # The share of the spread that a trade pays.
  spread_share: 0.5
  # The covariance estimators to run.
  #   Values: NL, DCC-NL.
  estimators: [NL, DCC-NL]
  # The penalties λ of Tables B.1-B.4.
  penalties: [0.0, 2.5, 5.0, 7.5, 10.0, 15.0, 20.0, 50.0]
  # The penalty of Tables 4.1 and 4.2.
  penalty: 7.5
  # Reading: The units of λ: the variance of a holding period or of a day, with costs in percent or (mixed) in decimals.
  #   Values: period-percent, daily-percent, daily-mixed.
  penalty_units: period-percent
  # The gross exposure allowed to the 130-30 portfolios.
  max_gross: 1.6
  # The largest absolute weight of a stock; by default there is no bound.
  max_weight: null
  # How far an industry's weight may be from its share of the stocks, in decimals; by default any.
  industry_band: null
  # The least and the greatest beta against the equal-weighted portfolio; by default any.
  beta_range: null
  # The days over which momentum is measured.
  momentum_window: 252
  # The most recent days that momentum leaves out.
  momentum_skip: 21
  # The share of stocks in EW-TQ, whose momentum Markowitz portfolios must reach.
  top_share: 0.2
  # Whether to add portfolios that choose the penalty from past results (Remark 4.2).
  rolling_penalty: false
  # The holding periods over which the rolling penalty is chosen.
  evaluation_months: 60
  # The holding periods between choices of the rolling penalty.
  refit_months: 12
  # Reading: What DCC-NL forecasts: the next day, or the average of the holding period.
  forecast: next
