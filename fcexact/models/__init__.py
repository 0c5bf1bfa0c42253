"""What the data are: a module for each model. `base` says what a model must give."""
