"""The oracle. `calls` is its face, and docs/method.md is the guide to the rest."""
