"""Static HTML reports. They read stored tables and arrange them; they compute no statistics."""

from pso_core.reports.comparison.pages import write_comparison
from pso_core.reports.site.pages import write_site

__all__ = ["write_comparison", "write_site"]
