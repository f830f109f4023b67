"""The web application: the HTTP API and the pages."""
