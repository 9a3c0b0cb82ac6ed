"""The explorer: a dock that steps through a run's plans, and tries other plans on the map.

`entry` puts it into the window and `dock` leads. `results` finds the fronts and the studies in the
project, and one of the `panels` shows each. `overlay` draws on the map, with `shading` for the
districts and `labels`, and `hiding` clears the map for that. `trial` runs what-if, where `mover`
changes the plan and `session` measures it. `keeping` makes a layer of a plan.
"""
