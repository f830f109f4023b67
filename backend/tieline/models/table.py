"""How kernels (see tieline.compiled) hold a model at one temperature: `table[layer, i, j]`.

A *coefficient* is an entry of layer M or SHAPE, numbered as in the flattened table.
"""

# The interactions m_ij. The diagonal is zero, but for UNIQUAC's q′_i − q_i.
M = 0
# What else the model has: NRTL's α_ij, UNIQUAC's r and q in rows 0 and 1, Margules' Q in [0, 0];
# the ideal models and SRK name their rows.
SHAPE = 1
# What the model's `prepare` works out from those two, once per temperature, and Wilson's Λ_ij.
FACTOR = 2
LAYERS = 3
