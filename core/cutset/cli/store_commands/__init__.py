"""The commands that manage a store: import, networks, labels, runs and db."""
