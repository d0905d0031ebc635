"""How large a file may be. An export of 100,000 records fits."""

MEGABYTE = 1_000_000

MAX_BYTES = 50 * MEGABYTE
MAX_UNZIPPED_BYTES = 250 * MEGABYTE
MAX_ROWS = 250_000
MAX_COLUMNS = 500
MAX_CELL_LENGTH = 2_000_000

# Blank rows and cells cost time too. A spreadsheet has this many rows.
MAX_ROWS_WITH_BLANKS = 1_048_576
MAX_CELLS = 10_000_000
