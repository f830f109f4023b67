"""What to measure next. See docs/method/uncertainty.md."""
