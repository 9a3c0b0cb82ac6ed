"""Reading a road layer: `rules` reads its fields, `lines` joins its lines, `joining` adds places.

Each of the `schemas` is put into OpenStreetMap's words, so that one set of rules serves them all.
`overpasses` separates the lines that share a vertex without meeting, and `wrongroad` finds the
places that may have joined such a line by mistake.
"""
