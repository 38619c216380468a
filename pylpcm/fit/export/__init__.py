"""A fit's results for other programs: tables, GraphML, JSON and ArviZ."""
