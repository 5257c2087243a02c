"""Chooses solvers by their own verdicts, runs them, and keeps the best verified answer."""
