"""Roads as they come: `rules` reads their fields, `lines` joins them, `joining` adds places.

Each of the `schemas` is put into OpenStreetMap's words, so that one set of rules serves them all.
The `overpasses` part what a shared vertex has wrongly joined.
"""
