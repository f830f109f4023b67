"""ThermoML: an article as one record, from XML or JSON, and the data that are read from it."""
