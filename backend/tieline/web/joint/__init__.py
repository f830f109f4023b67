"""The form and the result of a joint fit."""
