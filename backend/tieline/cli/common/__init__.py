"""What several commands share. A package, so that it is not taken for a command."""
