// Where each slot of one receptor is, and whether a connection still has it. A slot keeps its number for life.
#include <cstdint>
#include <vector>

namespace pysyn
{
namespace
{
class SlotTable
{
public:
  enum Use : std::uint8_t
  {
    FREE,
    CONNECTED,
    FADING,  // Its connection is gone, and what that has opened still decays.
    SILENCED  // It has no state any more, but its connection may still be there.
  };

  // The copy of the receptor that holds a slot's state, and the slot's index there.
  struct Place
  {
    std::uint32_t copy, index;
  };

  // One more than the highest number in use.
  size_t size() const { return entries_.size(); }
  size_t connected() const { return connected_; }
  size_t count_in( size_t copy ) const { return is_rearranged_ ? numbers_[ copy ].size() : size(); }
  size_t port( size_t number ) const { return entries_[ number ].port; }
  Use use( size_t number ) const { return number < size() ? entries_[ number ].use : FREE; }

  bool has_state( size_t number ) const
  {
    return is_rearranged_ ? use( number ) == CONNECTED or use( number ) == FADING : number < size();
  }

  Place place( size_t number ) const
  {
    return is_rearranged_ ? places_[ number ] : Place { 0, std::uint32_t( number ) };
  }

  // Gives the lowest free number, and puts that slot at the end of the first copy.
  size_t add( size_t port )
  {
    while ( use( first_free_ ) != FREE )
    {
      ++first_free_;
    }
    if ( first_free_ == size() )
    {
      entries_.emplace_back();
    }
    entries_[ first_free_ ] = { std::uint8_t( port ), CONNECTED };
    ++connected_;
    if ( is_rearranged_ )
    {
      places_.resize( size() );
      append( first_free_, 0 );
    }
    return first_free_;
  }

  void set_use( size_t number, Use use )
  {
    connected_ -= entries_[ number ].use == CONNECTED;
    entries_[ number ].use = use;
    if ( use == FREE )
    {
      first_free_ = std::min( first_free_, number );
      while ( not entries_.empty() and entries_.back().use == FREE )
      {
        entries_.pop_back();
      }
    }
  }

  void append( size_t number, size_t copy )
  {
    places_[ number ] = { std::uint32_t( copy ), std::uint32_t( numbers_[ copy ].size() ) };
    numbers_[ copy ].push_back( number );
  }

  // The copy's last slot fills the gap.
  void take_out( size_t number )
  {
    start_rearranging();
    const Place gap = places_[ number ];
    auto& numbers = numbers_[ gap.copy ];
    numbers[ gap.index ] = numbers.back();
    places_[ numbers.back() ].index = gap.index;
    numbers.pop_back();
  }

  void add_copy()
  {
    start_rearranging();
    numbers_.emplace_back();
  }

  // Of one with no slots. The last copy fills the gap.
  void remove_copy( size_t copy )
  {
    numbers_[ copy ].swap( numbers_.back() );
    for ( const size_t number : numbers_[ copy ] )
    {
      places_[ number ].copy = copy;
    }
    numbers_.pop_back();
  }

private:
  struct Entry
  {
    std::uint8_t port;
    Use use;
  };

  // Until a slot moves or goes, its number is its index. That saves memory, and a cache miss for each spike.
  void start_rearranging()
  {
    if ( not is_rearranged_ )
    {
      is_rearranged_ = true;
      numbers_.resize( 1 );
      places_.resize( size() );
      for ( size_t number = 0; number < size(); ++number )
      {
        append( number, 0 );
      }
    }
  }

  bool is_rearranged_ = false;
  std::vector< Entry > entries_;
  std::vector< Place > places_;  // By number.
  std::vector< std::vector< std::uint32_t > > numbers_;  // By copy and index.
  size_t connected_ = 0, first_free_ = 0;  // No number below first_free_ is free.
};
}
}
