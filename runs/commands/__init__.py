"""The bodies of the commands. `cli` imports one only when it runs, so that --help is quick."""

from ...evaluators.fluids.library import prefer_quick_import

prefer_quick_import()  # a command owns its process
