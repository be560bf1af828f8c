"""Reports: one self-contained HTML page, and the same drawings as PDF, PNG or SVG.

`pages` decide what each report says, as the sections, tables and plates of `blocks`. `drawings`
fill each plate's canvas. `output` writes a page in every format. `ancestors` names the species
tree's ancestors, `wording` has the phrases that all share, and `folders` keeps the author's
paths out.
"""
