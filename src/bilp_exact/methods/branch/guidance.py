"""The guide's own search for integer points, which takes turns with our tree."""

from contextlib import closing

from bilp_exact.lp.choice import Engines
from bilp_exact.methods.branch.completion import complete
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node


class Guidance:
    """Gives the guide its turns, and makes incumbents of the points that it finds."""

    def __init__(self, context: Context, engines: Engines) -> None:
        self._context, self._engines = context, engines
        self._has_searched = False
        self.is_incumbent_best = False  # If the guide is to be believed.

    def calls_in_guide(self) -> bool:
        """Whether exact pivots have just cost more than a guide would. Restart the root if so."""
        return False

    def take_turn(self, root: Node) -> None:
        """Let the guide search for its share of the work. `root` is left as it is."""
        context = self._context
        if self._has_searched or not root.lp.is_guided:
            return
        self._has_searched = True
        with closing(root.lp.search(min(30, context.limits.seconds_left / 2))) as suggestions:
            for integers, is_called_best in suggestions:
                complete(context, root, integers)
                self.is_incumbent_best = is_called_best and context.incumbent.values is not None
                if context.is_cut_off(root):
                    return
