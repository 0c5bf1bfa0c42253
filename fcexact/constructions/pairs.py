"""The table of which rule works on which model."""

from typing import Literal, TypeAlias

from fcexact.models.averaged import Averaged, UncertainBackground
from fcexact.models.binomial import Binomial
from fcexact.models.known_background import KnownBackground
from fcexact.models.on_off import OnOff
from fcexact.rules.bayes import Bayes
from fcexact.rules.cls import CLs
from fcexact.rules.flip_flop import FlipFlop
from fcexact.rules.likelihood import Likelihood
from fcexact.rules.ordering.binomial import BinomialOrdering
from fcexact.rules.ordering.conrad import Conrad
from fcexact.rules.ordering.feldman_cousins import FeldmanCousins
from fcexact.rules.ordering.giunti import Giunti
from fcexact.rules.ordering.hill import Hill
from fcexact.rules.ordering.on_off import OnOffOrdering
from fcexact.rules.ordering.roe_woodroofe import RoeWoodroofe
from fcexact.rules.ordering.uncertain_background import BackgroundOrdering
from fcexact.rules.tails import Central, MidP, Upper

# Feldman and Cousins' ordering on each model. Each has its own name, and also answers to "fc".
FC_PAIRS = (
    *FeldmanCousins().on(KnownBackground),
    *BackgroundOrdering().on(UncertainBackground),
    *Conrad().on(Averaged),
    *OnOffOrdering().on(OnOff),
    *BinomialOrdering().on(Binomial),
)

# The pair that a user means is the first with that name whose model takes every keyword given.
PAIRS = (
    *FC_PAIRS,
    *Upper().on(KnownBackground, Averaged, Binomial),
    *Central().on(KnownBackground, Averaged, Binomial),
    *MidP().on(KnownBackground, Averaged, Binomial),
    *CLs().on(KnownBackground, Averaged),
    *Bayes().on(KnownBackground),
    *Likelihood().on(KnownBackground, Binomial, OnOff),
    *Giunti().on(KnownBackground),
    *RoeWoodroofe().on(KnownBackground),
    *Hill().on(Averaged),
)

ONLY_FOR_COVERAGE = (*FlipFlop().on(KnownBackground),)

# The same names for users' type checkers, which cannot read the table.
Method: TypeAlias = Literal[
    "fc",
    "feldman-cousins",
    "uncertain-background",
    "conrad",
    "on-off",
    "binomial",
    "upper",
    "central",
    "garwood",
    "clopper-pearson",
    "mid-p",
    "cls",
    "bayes",
    "kraft-burrows-nousek",
    "kbn",
    "likelihood",
    "profile",
    "rolke",
    "giunti",
    "roe-woodroofe",
    "hill",
]
