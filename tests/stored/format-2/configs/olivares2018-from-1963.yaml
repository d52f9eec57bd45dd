# Olivares-Nadal and DeMiguel (2018) from the date that they state. Industries join 48Ind as they gain a full window.
name: olivares2018-from-1963
papers: [olivares2018]
olivares2018:
  start: 1963-07
