"""Send a user's plugin to the workers, and run it there."""

PLUGIN_PACKAGE_PREFIX = "predofl_plugin_"
"""A plugin's file is imported inside a package whose name starts with this."""
