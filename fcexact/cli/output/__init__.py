"""From records to text, and from text to files."""
