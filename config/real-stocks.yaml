# The papers' single-stock tables on real daily bars: about 500 files and 260 MB, downloaded once.
# The bars are Yahoo Finance's, under Yahoo's terms, and hold survivors only: see docs/stock-data.md.
name: real-stocks
papers: [kourtis2012, kourtis2015, olivares2018, ledoit2024]
stocks:
  source: public
  # members: sp500  # holds a stock only once it has joined the index; the list starts in 1996
kourtis2012:
  datasets: [100SP]
kourtis2015:
  datasets: [50SP]
olivares2018:
  datasets: [CRSP]
