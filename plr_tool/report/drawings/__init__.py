"""How each figure is drawn.

A figure fills a `canvas.Canvas` in points, so that it can keep labels apart by construction.
"""
