"""The form of the equilibrium calculator.

The browser holds the text of every field by its name. The server draws the form from those texts,
looks constants up, and reads the problem from them.
"""
