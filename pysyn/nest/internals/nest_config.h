// Comes before every other header of NEST's.
#ifndef PYSYN_NEST_CONFIG_H
#define PYSYN_NEST_CONFIG_H

#include "config.h"

static_assert( NEST_VERSION[ 0 ] == '3' and NEST_VERSION[ 1 ] == '.' and NEST_VERSION[ 2 ] == '1'
    and NEST_VERSION[ 3 ] == '0' and NEST_VERSION[ 4 ] == '.',
  "pysyn needs NEST 3.10, and these are the headers of NEST " NEST_VERSION );

// NEST's headers use Boost only to sort and to print type names, and have stand-ins for both. Leaving it out saves a
// dependency and a third of the compile time.
#undef HAVE_BOOST
#endif
