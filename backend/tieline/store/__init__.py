"""Tables and queries. Each query is one short transaction and returns plain records."""
