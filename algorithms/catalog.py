"""The built-in algorithms, predictors and generators. To add one, import its class here.

`predofl list` shows them in the order of these imports.
"""

# ruff: noqa: F401, I001

from algorithms.online.rules.meyerson import Meyerson
from algorithms.online.rules.predofl import PredOFL
from algorithms.online.rules.paired import Paired
from algorithms.online.rules.minimum import Min
from algorithms.online.rules.follow import Follow
from algorithms.online.rules.meyerson import ScaledMeyerson
from algorithms.online.rules.fotakis import Fotakis
from algorithms.online.rules.class_meyerson import ClassMeyerson
from algorithms.online.rules.jiang import Jiang
from algorithms.online.rules.take_heed import TakeHeed
from algorithms.online.rules.mix import Mix
from algorithms.online.rules.paced import Paced
from algorithms.online.rules.advised import Advised
from algorithms.online.rules.safe_paced import SafePaced
from algorithms.online.rules.safe_advised import SafeAdvised

from algorithms.predictors.alpha import Alpha
from algorithms.predictors.gaussian import Gaussian
from algorithms.predictors.reflect import Reflect
from algorithms.predictors.ring import Ring
from algorithms.predictors.corrupt import Corrupt
from algorithms.predictors.learned import Learned
from algorithms.predictors.previous import Previous
from algorithms.predictors.pooled import Pooled
from algorithms.predictors.own import Own

from algorithms.instances.generators.star import Star
from algorithms.instances.generators.clique import Clique
from algorithms.instances.generators.rents import Rents


def _classes_imported_from(package: str) -> list[type]:
    classes = [value for value in globals().values() if isinstance(value, type)]
    return [cls for cls in classes if cls.__module__.startswith(f"{package}.")]


ALGORITHMS = _classes_imported_from("algorithms.online.rules")
PREDICTORS = _classes_imported_from("algorithms.predictors")
GENERATORS = _classes_imported_from("algorithms.instances.generators")
