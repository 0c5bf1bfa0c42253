"""What several constructions share: searches for a limit, and laws to search in."""
