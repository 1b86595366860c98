// NEST knows a connection only by its place, which changes whenever the connections are sorted again.
// So a store may keep a number beside each one, by which pysyn.nest finds the connections that a call made.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "block_vector.h"
#include "source.h"

namespace numbered
{
struct Numbers
{
  virtual ~Numbers() = default;

  std::vector< std::uint32_t > numbers;  // By place. It may end early, and 0 is no number.
  long rearrangements = 0;
};

namespace
{
// NEST erases a removed connection only from the end of its store, so sorting takes them there. Each source keeps one
// entry, though: the spikes that are under way find their connections by the source's rank.
inline bool is_in_order( const BlockVector< nest::Source >& sources )
{
  const nest::Source* previous = nullptr;
  for ( const nest::Source& source : sources )
  {
    if ( previous
      and ( source < *previous or ( source == *previous and ( source.is_disabled() or previous->is_disabled() ) ) ) )
    {
      return false;
    }
    previous = &source;
  }
  return true;
}

inline void put_removed_last( const BlockVector< nest::Source >& sources, std::vector< std::uint32_t >& order )
{
  std::vector< std::uint32_t > removed;
  size_t kept = 0;
  for ( size_t k = 0; k < order.size(); ++k )
  {
    const nest::Source& source = sources[ order[ k ] ];
    const auto has_other_entry = [ & ]
    {
      return ( kept > 0 and sources[ order[ kept - 1 ] ] == source )
        or ( k + 1 < order.size() and sources[ order[ k + 1 ] ] == source );
    };
    if ( source.is_disabled() and has_other_entry() )
    {
      removed.push_back( order[ k ] );
    }
    else
    {
      order[ kept++ ] = order[ k ];
    }
  }
  std::copy( removed.begin(), removed.end(), order.begin() + kept );
}

// The place that each source comes from when they are put in order. Equal ones keep their order.
inline std::vector< std::uint32_t > sorted_order( const BlockVector< nest::Source >& sources )
{
  constexpr int BITS = 16;
  std::uint64_t largest = 0;
  bool has_removed = false;
  for ( const auto& source : sources )
  {
    largest = std::max< std::uint64_t >( largest, source.get_node_id() );
    has_removed = has_removed or source.is_disabled();
  }
  std::vector< std::uint32_t > order;
  for ( int shift = 0; shift < 64 and largest >> shift; shift += BITS )
  {
    const auto digit = [ shift ]( const nest::Source& source )
    { return ( source.get_node_id() >> shift ) % ( 1 << BITS ); };
    std::vector< std::uint32_t > starts( std::min< std::uint64_t >( largest >> shift, 1 << BITS ) + 2 );
    for ( const auto& source : sources )
    {
      ++starts[ digit( source ) + 1 ];
    }
    std::partial_sum( starts.begin(), starts.end(), starts.begin() );
    std::vector< std::uint32_t > next( sources.size() );
    for ( size_t k = 0; k < next.size(); ++k )
    {
      const std::uint32_t place = shift ? order[ k ] : k;
      next[ starts[ digit( sources[ place ] ) ]++ ] = place;
    }
    order.swap( next );
  }
  if ( has_removed )
  {
    put_removed_last( sources, order );
  }
  return order;
}
}
}
