"""OrthoXML: nested groups of orthologues (speciations) and of paralogues (duplications)."""

from plr_converters.orthoxml import reader, writer
from plr_tool.kit import FileRule, Format

FORMAT = Format(
    "orthoxml",
    "OrthoXML with nested groups: OMA, FastOMA",
    reader.recognise,
    reader.read,
    writer.write,
    reader.read_species,
    priority=88,
    files=[FileRule(r".+\.orthoxml")],
    signature="<orthoXML",
    extension=".orthoxml",
    own_mark='origin="plr-tool"',
    census=reader.census,
)
