"""Maps of lines: GeoJSON, GeoPackage and Shapefile."""
