"""Reading tables as people keep them. `steps` has the whole path from a file to its answers.

Readings are proposed freely, and then checked strictly by the `ledger`.
"""
