"""Other constructions of an interval, each with every digit right."""
