"""The bodies of the commands. `cli` imports one only when it runs, so that --help is quick."""
