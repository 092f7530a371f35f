import sys

from bilp_exact.adapters.drivers import function

sys.modules[__name__] = function
