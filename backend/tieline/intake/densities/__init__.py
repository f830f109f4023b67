"""From a file to measured densities, by way of the same grid of cells as tie lines."""
