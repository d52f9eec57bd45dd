# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# Every key, at the papers' own settings. To change some, list only those in a file of your own
# and pass it with --configfile: see config/README.md. `make config` rewrites this file.

# The version of this layout.
format_version: 1
# The run's folder under results/ and reports/.
name: default
# The papers to rebuild, by name or as the path of a .py file.
papers: [kourtis2012, kourtis2015, olivares2018, kirby2012, ledoit2024]
# Searched, with their subfolders, for each input. Absent ones are passed over.
data_dirs: [data, ../shared/data]
# Of French's files: closest (the earliest that covers the sample), newest or YYYYMM.
vintage: closest
# Use labelled stand-ins for data that cannot be had. If false, that is an error.
stand_ins: true
# Skip downloads, as NETFOLIO_OFFLINE=1 does.
offline: false
# Every random draw derives from it.
seed: 0
# Which experiments to run in search of the causes of misses: none, cheap or all.
experiments: cheap
# Compile report.pdf if pdflatex is installed.
pdf: true
# French's library, or a mirror of it. If empty, it is not used.
french_url: 'https://mba.tuck.dartmouth.edu/pages/faculty/ken.french'
# The host of third parties' copies, such as the authors' vintages. If empty, none is used.
archive_url: 'https://raw.githubusercontent.com'
# Goyal and Welch's table with the S&P 500. If empty, it is not used.
sp500_url: 'https://docs.google.com/spreadsheets/d/1OIZg6htTK60wtnCVXvxAujvG1aKEOVYv/export?format=csv&gid=1660564386'
# Download French's current release again, for vintage newest and samples without an end.
refresh: false
# Where downloads are kept.
download_dir: data/downloads

# Where single stocks come from, and how they are cleaned: docs/stock-data.md.
stocks:
  # auto tries a CRSP export, then daily bars, then the simulator; public downloads real bars.
  source: auto
  # Files or folders to read instead of searching data_dirs.
  files: []
  # Public: the tickers to download; empty for the S&P 500 of December 2020.
  tickers: []
  # CRSP share codes to keep; 10 and 11 are US common stock.
  share_codes: [10, 11]
  # CRSP exchange codes to keep: 1 NYSE, 2 AMEX, 3 Nasdaq.
  exchanges: [1, 2, 3]
  # The return of a delisting for poor performance when CRSP has none.
  missing_delisting_return: -0.3
  # The same return for a stock that was last on Nasdaq.
  missing_delisting_return_nasdaq: -0.55
  # Bars: below this adjusted close, the return comes from the plain close.
  min_adjusted_price: 0.01
  # Bars: if adjusted and plain returns differ by more, the one nearer zero is used.
  max_adjustment: 0.05
  # Bars: a price this far above or below both of its neighbours is removed.
  max_spike: 0.5
  # Bars: a daily return above this is removed.
  max_return: 2.0
  # Bars: no return spans more calendar days than this.
  max_gap_days: 14
  # Bars: two files of one ticker are joined if their median gap in returns is within this.
  max_overlap_gap: 0.001
  # Simulator: the number of stocks listed at a time.
  simulated_stocks: 350
  # Simulator: the first month, as YYYY-MM.
  simulated_start: 1944-12
  # Simulator: the last month, as YYYY-MM.
  simulated_end: 2024-12
  # WRDS: the PostgreSQL server, or the folder of its socket.
  wrds_host: wrds-pgdata.wharton.upenn.edu
  # WRDS: the server's port.
  wrds_port: 9737
  # WRDS: the database.
  wrds_database: wrds
  # WRDS: your user name; the password comes from PostgreSQL's password file.
  wrds_user: ''
  # WRDS: which of CRSP's two layouts to download.
  wrds_layout: ciz
  # WRDS: the first month, as YYYY-MM; empty for what the papers need.
  wrds_start: ''
  # WRDS: the last month, as YYYY-MM; empty for what the papers need.
  wrds_end: ''

# Your own datasets and strategies: docs/your-own.md.
own:
  # Your files; see docs/your-own.md.
  datasets: []
  # Names from `netfolio strategies`, or file.py:function.
  strategies: [min-variance, ledoit-wolf, stable-ledoit-wolf]
  # The strategy that the others are tested against.
  benchmark: equal-weight
  # The rows in each estimation window.
  window: 60
  # The rows between trades.
  step: 1
  # Trade at the end of each such period, in place of step.
  rebalance: null
  # Estimate from all past rows, and at least from window.
  expanding: false
  # Compound the returns of your files to this frequency.
  resample: null
  # The unit of your files' risk-free rates; by default it is inferred.
  risk_free_units: null
  # What an asset in your files earns after its last quote; by default 0.
  delisting_return: null
  # The cost of each unit traded.
  cost_bp: 50.0
  # The costs in the table of break-even costs.
  costs_bp: [0.0, 10.0, 25.0, 50.0, 100.0]
  # The first month of French's datasets, if their own start is not given.
  start: 1969-07
  # The bootstrap's block length.
  block: 5
  # Bootstrap draws.
  draws: 4999

# What the papers could not ask: docs/robustness.md.
questions:
  # The questions to answer: lasted, luck, costs, vintages.
  ask: []
  # The significance level; the confidence set covers the rest.
  level: 0.05
  # The bootstrap's block length.
  block: 5
  # Bootstrap draws.
  draws: 4999
  # costs: the datasets on which all strategies meet.
  datasets: [10Ind, 25FF]
  # costs: the strategies; if empty, those of all five papers.
  strategies: []
  # costs: the first month of the data.
  start: 1946-01
  # costs: the month of the first return earned.
  test_start: 1976-01
  # costs: the last month.
  end: 2013-12
  # costs: the months in each estimation window.
  window: 120
  # costs: what the strategies that look at costs assume.
  assumed_cost_bp: 50.0
  # costs: the costs charged.
  costs_bp: [0.0, 10.0, 25.0, 50.0, 75.0, 100.0]
# Lists of values to run a grid over, as in {kourtis2015.cost_bp: [25, 100]}: docs/robustness.md.
sweep: {}

# Kourtis, Dotsis and Markellos (2012): shrinking the inverse covariance matrix.
kourtis2012:
  # The paper's own, any of French's by name, or your files.
  datasets: [6FF, 10Ind, 16Int, 25FF, 30Ind, 100SP]
  # The rows to run: labels of the paper, all, or your own file.py:function.
  strategies: [all]
  # The first month of French's portfolios.
  start: 1963-07
  # The last month of French's portfolios and, if changed, of 16Int.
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
  # Of MEAN, TZ4 and the certainty equivalent.
  risk_aversion: 3.0
  # The bootstrap's block length, or its mean.
  block: 5
  # Bootstrap draws for each p-value.
  draws: 1000
  # The cost charged in Tables 6-8; the paper charges none.
  cost_bp: 0.0
  # The cost charged in the figures.
  figure_cost_bp: 50.0
  # Tables 1-3: numbers of assets.
  analytic_assets: [10, 25, 50, 100]
  # Table 1: sample sizes.
  analytic_lengths: [60, 120, 240, 480, 960, 24000]
  # Table 2: sample sizes.
  cost_lengths: [60, 120, 240]
  # Tables 2-3: the best monthly Sharpe ratio.
  analytic_sharpe_ratios: [0.2, 0.4]
  # Tables 2-3: the assets' common mean, % a year.
  analytic_means_pct: [5.0, 10.0]
  # Tables 2-3: risk aversions.
  analytic_risk_aversions: [1.0, 3.0]
  # Reading: MV_2norm takes the best bound on a grid, or climbs to the nearest peak.
  norm_search: local
  # Reading: The last month of 16Int in the paper's own sample: as its tables imply, or as printed.
  countries_end: 2007-12

# Kourtis (2015): a stability approach to mean-variance optimisation.
kourtis2015:
  # The paper's own, any of French's by name, or your files.
  datasets: [3FF, 8Int, 10Ind, 25SBM, 50SP]
  # The rows to run: labels of the paper, all, or your own file.py:function.
  strategies: [all]
  # The first month of French's factors and portfolios.
  start: 1969-07
  # Their last month.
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
  # Of the returns and of trading.
  frequency: monthly
  # The cost of each unit traded.
  cost_bp: 100.0
  # Of the three-fund rule 3F.
  risk_aversion: 3.0
  # VT weighs assets by this power of their inverse variance.
  timing_exponent: 1.0
  # The bootstrap's block length.
  block: 10
  # Bootstrap draws for each p-value.
  draws: 10000
  # Reading: A trade's cost falls on the month that it opens, or on the one that it ends.
  cost_month: opens
  # Reading: 3FF holds the market's total return, not its excess return.
  total_market: true
  # Reading: NC takes the best bound on a grid, or climbs to the nearest peak.
  norm_search: global
  # Reading: If its target exceeds every mean, MVC lowers the target, or sells short as little as it can.
  unreachable_target: cap

# Olivares-Nadal and DeMiguel (2018): transaction costs as a defence against estimation error.
olivares2018:
  # The paper's own, any of French's by name, or your files.
  datasets: [10Ind, 48Ind, 6FF, 25FF, CRSP]
  # The rows to run: labels of the paper, all, or your own file.py:function.
  strategies: [all]
  # The first month of French's portfolios; the paper states 1963-07.
  start: 1969-07
  # Their last month.
  end: 2013-12
  # The first month of CRSP.
  stocks_start: 1968-04
  # The last month of CRSP.
  stocks_end: 2005-04
  # The number of stocks drawn each April.
  stock_count: 25
  # The months in each estimation window.
  window: 120
  # The cost of each unit traded.
  cost_bp: 50.0
  # The monthly turnovers that cross-validation chooses among.
  turnovers: [0.0, 0.005, 0.01, 0.025, 0.05, 0.1]
  # The folds of the cross-validation.
  folds: 10
  # What cross-validation judges by.
  criterion: variance
  # Add Panel E, which also chooses the type of penalty (footnote 4).
  choose_cost_type: false
  # The bootstrap's block length.
  block: 5
  # Bootstrap draws for each p-value.
  draws: 1000
  # Reading: Of the mean-variance portfolios; the paper does not state it.
  risk_aversion: 5.0
  # Reading: A trade's cost falls on the month that it opens, or on the one that it ends.
  cost_month: opens
  # Reading: At CRSP's redraw each April, every policy starts afresh at no cost.
  free_restart: true
  # Reading: Panel B's MINVAR weighs the variance by half the risk aversion, as problem (1) does, not by one.
  scaled_variance: true

# Kirby and Ostdiek (2012): unconditionally mean-variance efficient portfolios, tuned after costs.
kirby2012:
  # The paper's own, any of French's by name, or your files.
  datasets: [10Ind, 25SBM, 30MomVol]
  # The rows to run: labels of the paper, all, or your own file.py:function.
  strategies: [all]
  # The first month of the data.
  start: 1946-01
  # The last month.
  end: 2009-12
  # The months before the first portfolio.
  holdout: 360
  # Of those, the months that only start the moments.
  initialisation: 120
  # The months from which GMV is estimated.
  benchmark_window: 120
  # Of the stocks within French's portfolios.
  weighting: equal
  # In the tuning objective and the certainty equivalent.
  risk_aversion: 15.0
  # The costs charged.
  costs_bp: [5.0, 50.0]
  # The costs assumed in tuning.
  tuning_costs_bp: [5.0, 50.0]
  # Tune the smoothing constants, or fit them by eqs. 13-14.
  smoothing: tuned
  # Run the long-only portfolios of Tables 4 and 5.
  long_only: true
  # Other risk aversions, run on 10Ind as in the paper's prose.
  prose_risk_aversions: [5.0]
  # Other weightings, run on 25SBM as in its prose.
  prose_weightings: [value]
  # The lags of the Newey-West errors.
  lags: 5
  # The fall of the index that the figures shade.
  bear_market_fall: 0.1
  # Reading: Table 5's market is French's factor, or the S&P 500 as its caption says.
  market_factor: french
  # Reading: Scales the number of trials in each month's search.
  effort: 1.0

# Ledoit and Wolf (2024): Markowitz portfolios under stock-specific trading costs.
ledoit2024:
  # CRSP, any daily file of French's by name, or your own of daily returns.
  datasets: [CRSP]
  # The columns to run: labels of the paper, all, or your own file.py:function.
  strategies: [all]
  # The cost of each unit traded, in a dataset other than CRSP that has no costs.
  cost_bp: 5.0
  # The first month of the data.
  start: 1995-01
  # Reading: The day of the first return earned. Only that and 2000-01-19 are scored.
  first_day: '2000-01-20'
  # The last month.
  end: 2022-12
  # The number of stocks in the universe.
  size: 1000
  # Reading: The most stocks to take from data other than CRSP.
  stand_in_size: 100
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
  # Of two stocks more correlated than this, the smaller is dropped.
  max_correlation: 0.95
  # The days with open, high, low and close that a stock needs in the last bar_days.
  min_bars: 240
  # The days from which the Garman-Klass volatility is estimated.
  bar_days: 252
  # The days over which size is averaged.
  size_days: 21
  # The intercept of log spread on log volatility.
  spread_intercept: -4.137
  # Its slope.
  spread_slope: 0.777
  # The share of the spread that a trade pays.
  spread_share: 0.5
  # The covariance estimators.
  estimators: [NL, DCC-NL]
  # The penalties λ of Tables B.1-B.4.
  penalties: [0.0, 2.5, 5.0, 7.5, 10.0, 15.0, 20.0, 50.0]
  # The penalty of Tables 4.1 and 4.2.
  penalty: 7.5
  # Reading: λ weighs variance against costs as period-percent, daily-percent or daily-mixed.
  penalty_units: period-percent
  # The gross exposure allowed to the 130-30 portfolios.
  max_gross: 1.6
  # A bound on each absolute weight.
  max_weight: null
  # How far an industry's weight may be from its share of the stocks.
  industry_band: null
  # Bounds on the beta against the equal-weighted portfolio.
  beta_range: null
  # The days over which momentum is measured.
  momentum_window: 252
  # Of those, the most recent days to leave out.
  momentum_skip: 21
  # The share of stocks in EW-TQ, whose momentum Markowitz portfolios must reach.
  top_share: 0.2
  # Also choose the penalty from past results (Remark 4.2).
  rolling_penalty: false
  # The holding periods on which that choice is made.
  evaluation_months: 60
  # The holding periods between choices.
  refit_months: 12
  # Reading: DCC-NL forecasts the next day, or the average of the holding period.
  forecast: next
