"""What a project keeps of its runs.

`record` is a run for the explorer, and `memory` the inputs that the next dialog opens with. Both
are `entries` of the project, and name layers by their `origins`. `watcher` keeps them true
as the project is opened and saved. `outlines` are a study's districts, as its record has them.
Where nothing is remembered, `guess` goes by the `roles` that the layers appear to have.
"""
