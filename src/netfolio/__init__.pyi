from netfolio.api.backtesting import Backtest as Backtest
from netfolio.api.backtesting import run_backtest as run_backtest
from netfolio.api.covariance import dcc_nl_covariance as dcc_nl_covariance
from netfolio.api.covariance import qis_covariance as qis_covariance
from netfolio.api.covariance import shrunk_covariance as shrunk_covariance
from netfolio.api.optimiser import optimise as optimise
from netfolio.api.reading import read_returns as read_returns
from netfolio.api.runs import FinishedRun as FinishedRun
from netfolio.api.runs import load_run as load_run
from netfolio.api.significance import compare_performance as compare_performance
from netfolio.api.significance import confidence_set as confidence_set
from netfolio.api.significance import stepdown as stepdown
from netfolio.api.strategies import list_strategies as list_strategies
from netfolio.api.trading import Trades as Trades
from netfolio.api.trading import rebalance as rebalance
from netfolio.errors import ConfigError as ConfigError
from netfolio.errors import DataError as DataError
from netfolio.errors import InfeasibleError as InfeasibleError
from netfolio.errors import NetfolioError as NetfolioError
from netfolio.errors import StrategyError as StrategyError
from netfolio.estimators.scikit import DCCNL as DCCNL
from netfolio.estimators.scikit import QIS as QIS
from netfolio.inference.differences import Comparison as Comparison
from netfolio.strategies.window import Decision as Decision
from netfolio.strategies.window import Window as Window

__version__: str
