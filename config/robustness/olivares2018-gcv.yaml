# Olivares-Nadal and DeMiguel (2018), choosing the penalty and its type by generalised cross-validation (footnote 4).
name: olivares2018-gcv
papers: [olivares2018]
olivares2018:
  criterion: gcv
  choose_cost_type: true
