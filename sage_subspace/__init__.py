"""Subspace codes for SageMath. Start with ``from sage_subspace import *``.

The names load on first use, so that the workers of a search import the kernel alone, without Sage.
"""

from sage_subspace import _aliases
from sage_subspace.catalogs import lazy

__version__ = "1.4.0"

_aliases.install()

__getattr__, __dir__, __all__ = lazy(
    globals(),
    {
        "catalogs.flag_codes": ".",
        "catalogs.rank_codes": ".",
        "catalogs.subspace_bounds": ".",
        "catalogs.subspace_codes": ".",
        "catalogs.subspace_designs": ".",
        "channels.network": "NetworkChannel butterfly_network",
        "channels.operator_channel": "OperatorChannel",
        "codes.code": "SubspaceCode",
        "codes.symmetries": "isometry_classes",
        "constructions.orbits.singer": ".",
        "families": ".",
        "flags.code": "FlagCode",
        "flags.variety": "FlagVariety",
        "formats.files": "read_code write_code",
        "geometry.ferrers": "FerrersDiagram",
        "geometry.grassmannian": "Grassmannian ProjectiveGeometry",
        "geometry.plucker": ".",
        "plots": ".",
        "rank_metric.code": "RankMetricCode",
        "rank_metric.linear_sets": "LinearSet",
        "codes.simulation": "failure_rates",
        "support.work": "WorkRefused",
        "symmetry.groups": "GammaL",
        "theorems": ".",
    },
)
