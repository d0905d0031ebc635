"""The one reader of tables: CSV or xlsx as people save them, to typed rows or problems by row.

>>> table = read_table(b"Herd;Animals\\n007;30,0\\n", [Column("herd"), Column("animals", "whole")])
>>> table.checked()
[Row(number=2, values={'herd': '007', 'animals': 30})]
"""

from .columns import Column, Options
from .reader import read_objects, read_table
from .rows import Row, RowProblem, Table

__all__ = ["Column", "Options", "Row", "RowProblem", "Table", "read_objects", "read_table"]
