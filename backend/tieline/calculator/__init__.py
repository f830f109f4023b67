"""The equilibrium calculator: stability and phase splits of any mixture, with reactions."""
