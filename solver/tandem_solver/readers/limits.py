"""How large an input file may be."""

MAX_FILES = 100
MAX_BYTES = 64 * 2**20  # of all files together
MAX_UNPACKED_BYTES = 256 * 2**20  # of one workbook
MAX_CELLS = 5_000_000  # of all files, empty ones included: room for a chart of the most stations
MAX_ROWS = 600_000  # of one sheet
MAX_TABLES = 1_000
MAX_UNPACKING_MEMORY = 2**30
MAX_UNPACKING_SECONDS = 60  # of processor time
MAX_LAYOUT_ITEMS = 5_000_000  # the tags of an XML file, or the values of a YAML or DXF file
MAX_DRAWING_POINTS = 2_000_000  # of a DXF file, once its blocks and curves are drawn out
