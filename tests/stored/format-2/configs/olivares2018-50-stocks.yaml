# Olivares-Nadal and DeMiguel (2018) with 50 stocks.
name: olivares2018-50-stocks
papers: [olivares2018]
olivares2018:
  datasets: [CRSP]
  stock_count: 50
