"""The pages of density fits, and the tab of a tie-line result that says which liquid floats.

The numerics take over half a second to import, so each function imports them when it is called.
"""
