"""Is this table, function or program right? And if not, why not?

>>> import fcexact
>>> def capped(n, b, cl):
...     lower, upper = fcexact.fast.interval(n, b, cl)
...     return lower, min(upper, 50)
>>> report = fcexact.audit.function(capped, n=[10, 60], b=3)
>>> report.checked, report.failed, report.findings[0].cause
(2, 1, 'capped range')
"""

from fcexact.audit.calls import command, function
from fcexact.audit.report import Finding, Interrupted, Report
from fcexact.audit.tables import table

__all__ = ["Finding", "Interrupted", "Report", "command", "function", "table"]
