"""Runs a study into a folder: the sweep, the store, the workers, progress and stopping."""
