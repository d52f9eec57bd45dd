# Kirby and Ostdiek (2012) on value-weighted portfolios. The figures in their prose are scored.
name: kirby2012-value-weighted
papers: [kirby2012]
kirby2012:
  weighting: value
  datasets: [10Ind, 25SBM]
