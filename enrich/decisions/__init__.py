"""Cataloguers' decisions: their keys, their store, their scope, and import and export."""
