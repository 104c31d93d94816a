"""Workbooks: a sheet's cells read as text, and written back with all else left as it was."""

from .package import is_workbook
from .reading import read_records
from .report import Section
from .writing import changed, check_fits, created, is_named_workbook

__all__ = [
    "Section",
    "changed",
    "check_fits",
    "created",
    "is_named_workbook",
    "is_workbook",
    "read_records",
]
