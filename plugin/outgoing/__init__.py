"""The way out: `destinations` are checked first, and `features` go to them through the `saver`.

`loading` and `styling` bring them into the project, and `copies` keeps a study's temporary inputs.
"""
