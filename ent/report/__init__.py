"""A static HTML report of scores and runs, which opens from disk with no network."""

from ent.report.pages import report_runs, write_report

__all__ = ["report_runs", "write_report"]
