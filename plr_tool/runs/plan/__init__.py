"""The one place that decides which trees are which family. It opens no file.

`roles` tells results from other files, and `names` what each is called. `families` groups them
within a method, and `partners` between methods. `species` chooses the tree to measure in, and
`steps` puts these in order. The outcome is a table of `rows`.
"""
