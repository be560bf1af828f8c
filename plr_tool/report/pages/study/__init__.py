"""The page of `plr study`, and the folder that it lies in.

In a worker, `family` packs what the page shows of one family. `data` adds the lists that run over
all families, `overview` the opening, and `folder` writes them with the tables. The script in
`report/browser` only searches, lists and draws; its data.js describes the blocks.
"""
