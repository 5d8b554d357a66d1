"""The commands. Each imports the heavy modules only when it runs, so that --help is quick."""
