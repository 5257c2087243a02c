"""The built-in solvers. Each subpackage is a plugin, found through its entry point."""
