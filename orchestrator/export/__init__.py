"""Facilities and assignments in the data's own terms, as tables, CSV and GeoJSON."""
