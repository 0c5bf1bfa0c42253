"""How an interval is made: a module for each rule. `base` says what a rule must give."""
