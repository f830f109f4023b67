"""One set of parameters for several data sets, of any kind."""
