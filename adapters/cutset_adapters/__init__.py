"""The built-in file formats, reports and stores. Each subpackage is a plugin."""
