"""Plotly figures of measurements and fit results, the same for the page and the notebook.

Those that evaluate the model are in `gallery`, which is slow to import.
"""
