"""From what the user names to methods, families and samples: the one loader.

A run is a file, a folder or an archive, and is one method. `listing` and `sheet` list its files,
and `file_names` tells from the formats' rules what each is. Files of one name form a group, which
`parsing` reads, and `holdings` sorts out with `placing`. Most groups are a whole `family` at once;
`matching` pairs up the rest. `study` opens the inputs, and `streaming` runs a job on every family
through the `runner`, with the results in a `journal` on disk:

    study = Study.open(list_runs(inputs), reading)
    with each_family(study, job, Work(threads=4)) as results:
        for name, result in results: ...

A job is a picklable callable that gets a `Family` and returns something picklable. It can
also be given in parts, as `batches.Steps`, which is quicker on small families.
"""
