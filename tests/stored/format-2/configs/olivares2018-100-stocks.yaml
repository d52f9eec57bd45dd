# Olivares-Nadal and DeMiguel (2018) with 100 stocks.
name: olivares2018-100-stocks
papers: [olivares2018]
olivares2018:
  datasets: [CRSP]
  stock_count: 100
