"""A workspace's pairs: saving one, holding it in a fit, and assembling a file of several."""
