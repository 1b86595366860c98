// NEST's headers use Boost only to sort and to print type names, and have stand-ins for both. Leaving it out saves a
// dependency and a third of the compile time.
#include "config.h"
#undef HAVE_BOOST
