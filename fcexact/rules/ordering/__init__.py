"""Rules that rank the outcomes at each signal, and accept the likeliest until they hold CL."""
