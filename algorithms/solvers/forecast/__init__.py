"""What a log would show with other stations: `turnout` measures the crews, `response` models each
call, and `baseline` adds the modelled change to what was measured.
"""
