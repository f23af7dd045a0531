"""What holds of the graph at each place in the commands, for every host that fits the signature.

census      how many items have each mark, and how a rule changes that
certainty   which items are sure to be in the graph, and so which rules must match
commands    follows both through the commands: an abstract interpretation
degrees     how many edges with each mark a node can have
"""

from .census import MANY, Census, Family, Group, groups_of
from .commands import Ending, Facts, find_facts

__all__ = ["MANY", "Census", "Ending", "Facts", "Family", "Group", "find_facts", "groups_of"]
