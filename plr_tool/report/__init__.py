"""Reports: one self-contained HTML page, and the same drawings as PDF, PNG or SVG.

A `page.Page` is sections of paragraphs, tables and plates; `output` writes it in every format.
A plate holds a `canvas.Canvas`, which the figure modules fill in points, so that they can keep
labels apart by construction. `comparison`, `benchmark` and `experiment` each build one page.
"""
