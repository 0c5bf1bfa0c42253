"""What a search reports beside its interval: significance, reach, and channels combined."""
