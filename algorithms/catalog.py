"""The built-in algorithms, predictors and generators. A new one is a file and a line here."""

from algorithms.instances.generators.clique import Clique
from algorithms.instances.generators.rents import Rents
from algorithms.instances.generators.star import Star
from algorithms.online.rules.advised import Advised
from algorithms.online.rules.class_meyerson import ClassMeyerson
from algorithms.online.rules.follow import Follow
from algorithms.online.rules.fotakis import Fotakis
from algorithms.online.rules.jiang import Jiang
from algorithms.online.rules.meyerson import Meyerson, ScaledMeyerson
from algorithms.online.rules.minimum import Min
from algorithms.online.rules.mix import Mix
from algorithms.online.rules.paced import Paced
from algorithms.online.rules.paired import Paired
from algorithms.online.rules.predofl import PredOFL
from algorithms.online.rules.take_heed import TakeHeed
from algorithms.predictors.alpha import Alpha
from algorithms.predictors.gaussian import Gaussian
from algorithms.predictors.learned import Learned
from algorithms.predictors.own import Own
from algorithms.predictors.previous import Previous
from algorithms.predictors.reflect import Reflect
from algorithms.predictors.ring import Ring

ALGORITHMS: list[type] = [
    Meyerson,
    PredOFL,
    Paired,
    Min,
    Follow,
    ScaledMeyerson,
    Fotakis,
    ClassMeyerson,
    Jiang,
    TakeHeed,
    Mix,
    Paced,
    Advised,
]
PREDICTORS: list[type] = [Alpha, Gaussian, Reflect, Ring, Learned, Previous, Own]
GENERATORS: list[type] = [Star, Clique, Rents]
