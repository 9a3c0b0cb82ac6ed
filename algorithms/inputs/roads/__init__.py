"""Roads as they come: `rules` reads their fields, `lines` joins them, `joining` adds places."""
