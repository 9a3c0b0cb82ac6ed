"""Demand aggregation: prices and plans for many stations, where linear programs are too slow.

A cell of neighbouring buildings counts as one demand, with their mean trip. The answers for the
cells are only estimates, and are measured on all buildings before anything is claimed.

1. `offers`: the cells, and the sites that are near enough to serve each.
2. `lagrangian`: prices that make for a high bound.
3. `search`: plans near those prices.
4. `model` keeps the prices from one limit on the worst to the next.
"""
