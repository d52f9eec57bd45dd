# Kirby and Ostdiek (2012), with the smoothing constants fitted to forecast best (eqs. 13-14).
name: kirby2012-fitted-smoothing
papers: [kirby2012]
kirby2012:
  smoothing: fitted
  datasets: [10Ind]
