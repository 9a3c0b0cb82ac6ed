"""The replay of calls on engines that may be busy.

`demand` holds the runs, `ranking` the stations by their trips to each place, `dispatch` sends the
engines, `figures` judges what came, and `gains` tries one more engine in each station.
"""
