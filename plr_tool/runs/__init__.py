"""From what the user names to methods, families and samples, in three steps.

`listing` and `sheet` list the files of each run. Then:

1. `scan` finds the facts of each file, and keeps the trees that it has parsed.
2. `plan` decides from those facts what each file is, and which trees are which family. Nothing
   else decides. `check` reads the finished plan, and gives all of the loader's messages.
3. `load` places each family's trees in their species trees, and hands the `family` to a job.

    with open_runs(list_runs(inputs), reading, Work(threads=4)) as runs:
        for name, result in runs.each_family(job): ...

A job is a picklable function that gets a `Family` and returns something picklable.
"""
