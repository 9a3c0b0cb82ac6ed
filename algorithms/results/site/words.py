"""The trade-off for one station, in words."""

from __future__ import annotations

from ...messages import tr
from ...solvers.front import TIE
from ..words import figures, loss, reached, service
from .answer import ExistingStations, Site, SiteAnswer


def finding(answer: SiteAnswer) -> list[str]:
    """The answer in sentences: what the two ends cost, and what the balanced site gives up."""
    roles = answer.roles
    units = answer.units
    median, balanced, center = (roles[role] for role in ("median", "balanced", "center"))

    def described(text: str, site: Site) -> str:
        return text.format(
            figures=figures(site.score, units),
            mean=loss(site.score.mean, median.score.mean, units),
            worst=loss(site.score.worst, center.score.worst, units),
        )

    said = []
    if today := answer.find(ExistingStations):
        lead = tr("The existing stations give {service}.")
        said.append(service(lead, today.score, answer.standard, units))
    if median.score.worst <= center.score.worst + TIE:
        text = tr("There is no trade-off: one site is the best on both counts, with {figures}.")
        said.append(described(text, median))
    else:
        said += [
            described(tr("The site with the least mean (median) has {figures}."), median),
            described(tr("The site with the least worst (center) has {figures}."), center),
        ]
    if "limit" in roles:
        said.append(described(tr("The best site within the limit has {figures}."), roles["limit"]))
    if median.score.worst > center.score.worst + TIE:
        text = tr(
            "The balanced site has {figures}: it gives up {mean} against the best mean and "
            "{worst} against the best worst."
        )
        said.append(described(text, balanced))
    if balanced.score.has_scatter:
        share = reached(balanced.score, answer.standard, units)
        said[-1] += " " + tr("It reaches {share}.", share=share)
    return said
