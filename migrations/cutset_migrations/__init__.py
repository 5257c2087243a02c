"""Versioned schemas of the SQL and Neo4j stores."""
