"""Reading files as people save them: any usual encoding, delimiter, decimal mark or packing."""

from ent.text.decoding import read_text, read_toml
from ent.text.layout import read_table
from ent.text.packing import File, unpack
from ent.text.table import Table, simplify

__all__ = ["File", "Table", "read_table", "read_text", "read_toml", "simplify", "unpack"]
