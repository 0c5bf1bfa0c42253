"""The procedure of Aguilar-Saavedra (hep-ex/9911024), for reproducing results made with it.

It is good to about 0.01, and can miss a narrow wedge. docs/paper.md gives its measured errors.
"""

from fcexact.paper.calls import interval

__all__ = ["interval"]
