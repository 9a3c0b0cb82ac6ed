"""What a log's places and times show: `boundary` which calls are in the town, `origins` where each
unit starts from, and `changes` the days on which stations changed or a storm struck.
"""
