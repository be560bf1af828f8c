"""Every analysis of whole runs, in one pass.

In a worker, `family` hands one family to the jobs of the single commands. `results` gives each
command's own class its part of those records, so that a study's tables are theirs.
`annotations` joins the user's table to the families.
"""
