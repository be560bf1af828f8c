"""How the genes of each family are related, and which of them descend from each ancestor's genes.

`family` is the job, and keeps a family small. `results` unfolds that into the two tables.
"""
