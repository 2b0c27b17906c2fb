"""Settling a run's questions, on screen or from a spreadsheet."""
