// A cell's variables: its parts, the further copies of a receptor, and the slots of its connections.
#ifndef PYSYN_CELL_MEMORY_H
#define PYSYN_CELL_MEMORY_H

#include <map>

#include "runtime.h"
#include "slot_table.h"

namespace pysyn
{
namespace
{
constexpr size_t MAX_SLOTS = 100000;  // Of the connections that one receptor has.
constexpr size_t MAX_SLOT_NUMBER = ( size_t( 1 ) << 31 ) / PORTS - 2;  // What an rport has room for.

size_t slot_number( size_t rport )
{
  return rport / PORTS - 1;
}

size_t rport_of( size_t port, size_t number )
{
  return port + PORTS * ( number + 1 );
}

size_t part_of( size_t rport )
{
  return CELL.ports[ rport % PORTS ].part;
}

// A part's variable, by the name that it has before the receptor's is added.
const Field* field_of( size_t p, const char* name )
{
  const std::string whole_name = name + std::string( CELL.parts[ p ].suffix );
  for ( const Field& field : CELL.parts[ p ].fields )
  {
    if ( whole_name == field.name )
    {
      return &field;
    }
  }
  return nullptr;
}

// Throughout, p is the index of a part in CELL.parts.
class Memory
{
public:
  // The parameters in which a copy of a receptor differs from the first.
  using Overrides = std::map< const Field*, double >;

  Memory()
    : cell_( CELL.bytes )
    , parts_( CELL.parts.size() )
  {
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      CELL.parts[ p ].defaults( cell(), part( p ) );
    }
    derive();
    start();
  }

  [[gnu::noinline]] Memory( const Memory& other ) { *this = other; }

  // The cell stays where it is.
  [[gnu::noinline]] Memory& operator=( const Memory& other )
  {
    cell_ = other.cell_;
    parts_ = other.parts_;
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      link( p );
    }
    return *this;
  }

  // Unlike a copy, it gives back the room of slots that are gone.
  [[gnu::noinline]] Memory& operator=( Memory&& other )
  {
    cell_ = other.cell_;
    parts_.swap( other.parts_ );
    return *this;
  }

  [[gnu::noinline]] ~Memory() = default;

  void* cell() const { return const_cast< char* >( cell_.data() ); }

  void* part( size_t p, size_t copy = 0 ) const
  {
    return const_cast< char* >(
      copy ? parts_[ p ].copies[ copy ].variables.data() : cell_.data() + CELL.parts[ p ].offset );
  }

  size_t copy_count( size_t p ) const { return parts_[ p ].copies.size(); }
  const Overrides& overrides( size_t p, size_t copy ) const { return parts_[ p ].copies[ copy ].overrides; }
  const SlotTable& slots( size_t p ) const { return parts_[ p ].table; }
  bool flag( size_t p, long offset ) const { return offset != ABSENT and at< long >( part( p ), offset ); }

  bool has_copies() const
  {
    return std::any_of( parts_.begin(), parts_.end(), []( const Receptor& part ) { return part.copies.size() > 1; } );
  }

  bool has_slots() const
  {
    return std::any_of( parts_.begin(), parts_.end(), []( const Receptor& part ) { return part.table.size() > 0; } );
  }

  // The state of a slot that has one.
  void* slot( size_t p, size_t number ) const
  {
    const auto [ copy, index ] = slots( p ).place( number );
    return const_cast< char* >( parts_[ p ].copies[ copy ].slots.data() ) + index * CELL.parts[ p ].slot_bytes;
  }

  // Of the whole receptor: conductances and currents add up over its copies, and the rest are means over its slots.
  double value( size_t p, const Field& field ) const
  {
    const auto in_copy = [ & ]( size_t k )
    { return field.value ? field.value( cell(), part( p, k ) ) : load( field, part( p, k ) ); };
    if ( field.role == PARAMETER and field.offset == CELL.parts[ p ].slot_count )
    {
      return slots( p ).connected();
    }
    if ( copy_count( p ) == 1 or field.role == PARAMETER or field.type != REAL )
    {
      return in_copy( 0 );
    }
    double sum = 0, count = 0;
    for ( size_t k = 0; k < copy_count( p ); ++k )
    {
      sum += in_copy( k ) * ( field.adds_up ? 1 : slots( p ).count_in( k ) );
      count += slots( p ).count_in( k );
    }
    if ( field.adds_up )
    {
      return sum;
    }
    return count ? sum / count : in_copy( 0 );
  }

  // ---- The model's own functions

  void start() { for_each_copy( &Part::start ); }
  void derive() { for_each_copy( &Part::derive ); }
  void check() { for_each_copy( &Part::check ); }

  // A copy in which all that a model keeps only in sums is up to date. Only such a one may be changed.
  Memory settled() const
  {
    Memory copy = *this;
    copy.derive();
    copy.for_each_copy( &Part::settle );
    return copy;
  }

  // After a change, the model must work out again all that follows from its values.
  void start_afresh()
  {
    derive();
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      for ( size_t k = 0; k < copy_count( p ) and CELL.parts[ p ].is_prepared != ABSENT; ++k )
      {
        at< long >( part( p, k ), CELL.parts[ p ].is_prepared ) = false;
      }
    }
  }

  // ---- Slots

  // Gives the new connection's rport.
  size_t add_slot( size_t port )
  {
    const size_t p = CELL.ports[ port ].part;
    if ( slots( p ).size() >= MAX_SLOT_NUMBER )
    {
      refuse( "the number of slots of one receptor", slots( p ).size(), "that it is below 8e6, with the fading ones" );
    }
    const size_t number = parts_[ p ].table.add( port );
    grow( p, 0 );
    CELL.parts[ p ].start_slot( cell(), part( p ), slot( p, number ) );
    return rport_of( port, number );
  }

  void set_use( size_t rport, SlotTable::Use use )
  {
    parts_[ part_of( rport ) ].table.set_use( slot_number( rport ), use );
  }

  // Takes a slot's state away, and with it a copy of the receptor that served no other.
  void remove_state( size_t rport )
  {
    const size_t p = part_of( rport ), copy = slots( p ).place( slot_number( rport ) ).copy;
    take_out( p, slot_number( rport ) );
    if ( auto& copies = parts_[ p ].copies; copy > 0 and slots( p ).count_in( copy ) == 0 )
    {
      std::swap( copies[ copy ], copies.back() );
      copies.pop_back();
      parts_[ p ].table.remove_copy( copy );
      link( p, copy - 1 );
      link( p, min( copy, copies.size() - 1 ) );
      link( p, copies.size() - 1 );
    }
  }

  void free_slots( const std::vector< size_t >& rports )
  {
    for ( const size_t rport : rports )
    {
      remove_state( rport );
      set_use( rport, SlotTable::FREE );
    }
    for ( Receptor& receptor : parts_ )
    {
      receptor.copies[ 0 ].slots.shrink_to_fit();
    }
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      link( p, 0 );
    }
    start_afresh();
  }

  // For each of the other cell's slots, one with the same weight that has had no spike.
  void add_resting_slots( const Memory& other, const std::vector< size_t >& rports )
  {
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      const Field* weight = field_of( p, "slot_weight" );
      for ( const size_t rport : rports )
      {
        if ( weight and part_of( rport ) == p )
        {
          const size_t number = slot_number( add_slot( rport % PORTS ) );
          store( *weight, slot( p, number ), load( *weight, other.slot( p, slot_number( rport ) ) ) );
        }
      }
    }
  }

  // ---- Copies of a receptor

  // Like the original, but with nothing open.
  size_t add_copy( size_t p, size_t original )
  {
    const char* first = static_cast< char* >( part( p, original ) );
    parts_[ p ].copies.push_back( { Bytes( first, first + CELL.parts[ p ].bytes ), {}, {} } );
    parts_[ p ].table.add_copy();
    const size_t copy = copy_count( p ) - 1;
    for ( const Field& field : CELL.parts[ p ].fields )
    {
      if ( field.adds_up and ( field.role == STATE or field.role == OUTPUT ) )
      {
        store( field, part( p, copy ), 0 );
      }
    }
    link( p, copy - 1 );
    link( p, copy );
    return copy;
  }

  void set_overrides( size_t p, size_t copy, const Overrides& overrides )
  {
    parts_[ p ].copies[ copy ].overrides = overrides;
    for ( const auto& [ field, value ] : overrides )
    {
      store( *field, part( p, copy ), value );
    }
  }

  void move_slot( size_t p, size_t number, size_t copy )
  {
    const char* first = static_cast< char* >( slot( p, number ) );
    const Bytes state( first, first + CELL.parts[ p ].slot_bytes );
    take_out( p, number );
    parts_[ p ].table.append( number, copy );
    grow( p, copy );
    std::copy( state.begin(), state.end(), static_cast< char* >( slot( p, number ) ) );
  }

private:
  struct Copy
  {
    Bytes variables;  // Those of the first copy lie within the cell instead.
    Bytes slots;
    Overrides overrides;
  };

  struct Receptor
  {
    std::vector< Copy > copies { 1 };
    SlotTable table;
  };

  void for_each_copy( Part::Hook Part::*hook )
  {
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      for ( size_t k = 0; k < copy_count( p ); ++k )
      {
        ( CELL.parts[ p ].*hook )( cell(), part( p, k ) );
      }
    }
  }

  // Tells the model where the next copy and the slots are, and how many slots.
  void link( size_t p, size_t k )
  {
    void* next = k + 1 < copy_count( p ) ? part( p, k + 1 ) : nullptr;
    at< Chain >( part( p, k ), 0 ) = { next, parts_[ p ].copies[ k ].slots.data() };
    if ( CELL.parts[ p ].slot_count != ABSENT )
    {
      at< long >( part( p, k ), CELL.parts[ p ].slot_count ) = slots( p ).count_in( k );
    }
  }

  void link( size_t p )
  {
    for ( size_t k = 0; k < copy_count( p ); ++k )
    {
      link( p, k );
    }
  }

  void grow( size_t p, size_t copy )
  {
    Bytes& states = parts_[ p ].copies[ copy ].slots;
    states.resize( states.size() + CELL.parts[ p ].slot_bytes );
    link( p, copy );
  }

  // The last slot fills the gap. A pooled receptor has its one state in the first, which must stay.
  void take_out( size_t p, size_t number )
  {
    const size_t copy = slots( p ).place( number ).copy, size = CELL.parts[ p ].slot_bytes;
    Bytes& states = parts_[ p ].copies[ copy ].slots;
    if ( size and not flag( p, CELL.parts[ p ].is_pooled ) )
    {
      std::memmove( slot( p, number ), states.data() + states.size() - size, size );
    }
    states.resize( states.size() - size );
    parts_[ p ].table.take_out( number );
    link( p, copy );
  }

  Bytes cell_;
  std::vector< Receptor > parts_;
};
}
}
#endif
