"""Cataloguers' questions and decisions."""
