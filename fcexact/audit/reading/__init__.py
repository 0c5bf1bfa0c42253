"""Reading tables as people keep them.

A file is opened (`containers`), its shape suggests how the numbers may be arranged (`proposing`),
and our own limits tell which arrangement is meant (`choosing`). `finding` does that for each file.
"""
