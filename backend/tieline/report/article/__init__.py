"""What an article prints: tables, figures and a paragraph on the methods."""
