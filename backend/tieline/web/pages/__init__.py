"""The HTML pages. They only read; their scripts change things through the API."""
