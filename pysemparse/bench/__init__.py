"""`pysemparse bench`: the data sets, the papers' experiments on them, and their measurement."""
