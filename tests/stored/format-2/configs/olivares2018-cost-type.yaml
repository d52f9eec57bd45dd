# Olivares-Nadal and DeMiguel (2018), also choosing the type of penalty (footnote 4).
name: olivares2018-cost-type
papers: [olivares2018]
olivares2018:
  choose_cost_type: true
