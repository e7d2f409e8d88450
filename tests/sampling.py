"""The dearest tests take a sample of the units, unless they are asked for all."""

import os

EVERY_UNIT = bool(os.environ.get("PREDPREY_TEST_EVERY_UNIT"))
