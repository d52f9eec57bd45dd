# Kirby and Ostdiek (2012) for a bolder investor. The figures in their prose are scored.
name: kirby2012-risk-aversion-5
papers: [kirby2012]
kirby2012:
  risk_aversion: 5
