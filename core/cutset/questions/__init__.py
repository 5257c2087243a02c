"""What users ask: each question derives problems, and loops over dispatch."""
