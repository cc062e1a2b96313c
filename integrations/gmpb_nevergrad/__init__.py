"""GMPB for nevergrad. Import these names from `gmpb_adapters.nevergrad`."""

from gmpb_nevergrad import migrations as migrations
from gmpb_nevergrad.metamodel import mend_metamodel
from gmpb_nevergrad.threads import stop_threads_at_exit

mend_metamodel()
stop_threads_at_exit()
