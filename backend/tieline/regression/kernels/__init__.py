"""The compiled half of a fit: objectives, soundness limits and local descent."""
