"""Counts in several channels, whose signals share one unknown factor (docs/channels.md)."""
