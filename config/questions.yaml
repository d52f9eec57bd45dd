# The five questions, the slower experiments and the robustness checks that the papers report only in words,
# for the papers that use French's files.
name: questions
papers: [kourtis2012, kourtis2015, olivares2018, kirby2012]
experiments: all
questions:
  ask: [lasted, luck, costs, vintages, seeds]
