# The papers on the newest French files at hand.
name: newest-vintage
papers: [kourtis2012, kourtis2015, olivares2018, kirby2012]
vintage: newest
