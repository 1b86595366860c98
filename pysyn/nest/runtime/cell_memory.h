// A cell's variables: its parts, the further copies of a receptor, and the slots of its connections.
#include <map>

#include "runtime.h"

namespace pysyn
{
namespace
{
constexpr size_t MAX_SLOTS = 100000;
const std::string SLOT_VALUES = "slot_values";

class Memory
{
public:
  struct Place
  {
    std::uint32_t port, copy, index;  // Port 0 marks a slot that was dropped.
  };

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

  Memory( const Memory& other )
  {
    *this = other;
  }

  // The cell stays where it is.
  Memory& operator=( const Memory& other )
  {
    cell_ = other.cell_;
    parts_ = other.parts_;
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      link( p );
    }
    return *this;
  }

  void* cell() const
  {
    return const_cast< char* >( cell_.data() );
  }

  void* part( size_t p, size_t copy = 0 ) const
  {
    return const_cast< char* >( copy ? parts_[ p ].copies[ copy ].own.data() : cell_.data() + CELL.parts[ p ].offset );
  }

  bool has_copies() const
  {
    return std::any_of( parts_.begin(), parts_.end(), []( const Copies& each ) { return each.copies.size() > 1; } );
  }

  size_t slot_count( size_t p ) const
  {
    return parts_[ p ].places.size();
  }

  // Where the slot of this number, from 0, is.
  Place place( size_t p, size_t number ) const
  {
    const Copies& own = parts_[ p ];
    if ( number >= own.places.size() )
    {
      return {};
    }
    // Looking it up would be a cache miss for each spike.
    return own.is_rearranged ? own.places[ number ] : Place { 1, 0, std::uint32_t( number ) };
  }

  void* slot( size_t p, Place place ) const
  {
    return const_cast< char* >( parts_[ p ].copies[ place.copy ].slots.data() ) + place.index * CELL.parts[ p ].slot_bytes;
  }

  bool flag( size_t p, long offset ) const
  {
    return offset != ABSENT and at< long >( part( p ), offset );
  }

  // Gives the new connection's rport.
  size_t add_slot( size_t port )
  {
    const size_t p = CELL.ports[ port ].part;
    auto& places = parts_[ p ].places;
    if ( places.size() >= MAX_SLOTS )
    {
      refuse( "the in-degree of one receptor", places.size() + 1, "that it is at most 100000" );
    }
    places.push_back( { std::uint32_t( port ) } );
    insert( p, 0, places.size() - 1 );
    CELL.parts[ p ].start_slot( cell(), part( p ), slot( p, places.back() ) );
    return port + PORTS * places.size();
  }

  void derive()
  {
    for_each_copy( &Part::derive );
  }

  // Brings up to date what a model keeps only in sums.
  void settle()
  {
    for_each_copy( &Part::settle );
  }

  // Of the whole receptor: conductances and currents add up over its copies, and the rest are means over its slots.
  double value( size_t p, const Field& field ) const
  {
    const auto& copies = parts_[ p ].copies;
    const auto of = [ & ]( size_t k ) { return field.value ? field.value( cell(), part( p, k ) ) : load( field, part( p, k ) ); };
    if ( copies.size() == 1 or field.role == PARAMETER or field.type != REAL )
    {
      return field.offset == CELL.parts[ p ].slot_count and not field.value ? slot_count( p ) : of( 0 );
    }
    double sum = 0, slots = 0;
    for ( size_t k = 0; k < copies.size(); ++k )
    {
      sum += of( k ) * ( field.adds_up ? 1 : copies[ k ].numbers.size() );
      slots += copies[ k ].numbers.size();
    }
    return field.adds_up ? sum : slots ? sum / slots : of( 0 );
  }

  void describe( Dictionary& d ) const
  {
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      Dictionary varied;
      for ( const Field& field : CELL.parts[ p ].fields )
      {
        if ( field.role == SLOT )
        {
          d[ field.name ] = by_slot( p, field );
        }
        else if ( field.length )
        {
          d[ field.name ] = entries( field, part( p ) );
        }
        else
        {
          write( d, field.name, field.type, value( p, field ) );
        }
        const auto& copies = parts_[ p ].copies;
        if ( std::any_of( copies.begin(), copies.end(), [ & ]( auto& copy ) { return copy.overrides.count( &field ); } ) )
        {
          varied[ field.name ] = by_slot( p, field );
        }
      }
      if ( not varied.empty() )
      {
        std::vector< long > rports;
        for ( const Place& place : parts_[ p ].places )
        {
          rports.push_back( place.port + PORTS * ( rports.size() + 1 ) );
        }
        varied[ "receptors" ] = rports;
        d[ SLOT_VALUES + CELL.parts[ p ].suffix ] = varied;
      }
    }
  }

  // Call it on a settled copy, so that a refused value changes nothing.
  void change( const Dictionary& d, nest::Node& node, bool has_run, bool may_reuse_slots )
  {
    const Memory before = *this;
    for_each_given( d, [ & ]( size_t p, const Field& field ) {
      if ( field.role == INLINE or field.offset == CELL.parts[ p ].slot_count and field.role == PARAMETER )
      {
        read_only( d, field.name, before.value( p, field ) );
      }
      else if ( field.role == PARAMETER )
      {
        read( d, field.name, field, part( p ), &node );
        spread( p, field );
      }
    } );
    derive();
    if ( not has_run )
    {
      follow_rest( before );
    }
    for_each_given( d, [ & ]( size_t p, const Field& field ) { change_state( d, p, field, node, before ); } );
    for ( const auto& [ key, entry ] : d )
    {
      if ( key.starts_with( SLOT_VALUES ) )
      {
        change_slots( d.get< Dictionary >( key ) );
        d.mark_as_accessed( key );
      }
    }
    if ( d.known( "drop_slots" ) )
    {
      drop( numbers( d, "drop_slots", -1 ), may_reuse_slots );
    }
    derive();
    for_each_copy( &Part::check );
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      for ( size_t k = 0; k < parts_[ p ].copies.size() and CELL.parts[ p ].is_prepared != ABSENT; ++k )
      {
        at< long >( part( p, k ), CELL.parts[ p ].is_prepared ) = false;
      }
    }
  }

private:
  using Overrides = std::map< const Field*, double >;

  struct Copy
  {
    Bytes own;  // The first copy lies within the cell instead.
    Bytes slots;
    std::vector< std::uint32_t > numbers;  // Of its slots.
    Overrides overrides;
  };

  struct Copies
  {
    std::vector< Copy > copies { 1 };
    std::vector< Place > places;
    bool is_rearranged = false;
  };

  void for_each_copy( Part::Hook Part::*hook )
  {
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      for ( size_t k = 0; k < parts_[ p ].copies.size(); ++k )
      {
        ( CELL.parts[ p ].*hook )( cell(), part( p, k ) );
      }
    }
  }

  static void for_each_given( const Dictionary& d, const auto& action )
  {
    for ( size_t p = 0; p < CELL.parts.size(); ++p )
    {
      for ( const Field& field : CELL.parts[ p ].fields )
      {
        if ( d.known( field.name ) )
        {
          action( p, field );
        }
      }
    }
  }

  void start()
  {
    for_each_copy( &Part::start );
  }

  void link( size_t p, size_t k )
  {
    auto& copies = parts_[ p ].copies;
    at< Chain >( part( p, k ), 0 ) = { k + 1 < copies.size() ? part( p, k + 1 ) : nullptr, copies[ k ].slots.data() };
    if ( CELL.parts[ p ].slot_count != ABSENT )
    {
      at< long >( part( p, k ), CELL.parts[ p ].slot_count ) = copies[ k ].numbers.size();
    }
  }

  void link( size_t p )
  {
    for ( size_t k = 0; k < parts_[ p ].copies.size(); ++k )
    {
      link( p, k );
    }
  }

  void insert( size_t p, size_t k, size_t number )
  {
    Copy& copy = parts_[ p ].copies[ k ];
    parts_[ p ].places[ number ].copy = k;
    parts_[ p ].places[ number ].index = copy.numbers.size();
    copy.numbers.push_back( number );
    copy.slots.resize( copy.slots.size() + CELL.parts[ p ].slot_bytes );
    link( p, k );
  }

  // The last slot fills the gap. A pooled receptor has its one state in the first, which must stay.
  Bytes remove( size_t p, Place gap )
  {
    Copy& copy = parts_[ p ].copies[ gap.copy ];
    const size_t size = CELL.parts[ p ].slot_bytes;
    char* const first = static_cast< char* >( slot( p, gap ) );
    const Bytes removed( first, first + size );
    if ( not flag( p, CELL.parts[ p ].is_pooled ) )
    {
      std::copy( copy.slots.end() - size, copy.slots.end(), first );
    }
    parts_[ p ].places[ copy.numbers[ gap.index ] = copy.numbers.back() ].index = gap.index;
    copy.numbers.pop_back();
    copy.slots.resize( copy.slots.size() - size );
    parts_[ p ].is_rearranged = true;
    link( p, gap.copy );
    return removed;
  }

  std::vector< double > by_slot( size_t p, const Field& field ) const
  {
    std::vector< double > values;
    for ( const Place& place : parts_[ p ].places )
    {
      values.push_back( field.role != SLOT ? load( field, part( p, place.copy ) ) : place.port ? load( field, slot( p, place ) ) : 0 );
    }
    return values;
  }

  // From the first copy of a receptor to those that have no value of their own.
  void spread( size_t p, const Field& field )
  {
    for ( size_t k = 1; k < parts_[ p ].copies.size(); ++k )
    {
      if ( field.adds_up and field.role != PARAMETER )
      {
        store( field, part( p, k ), 0 );
      }
      else if ( not parts_[ p ].copies[ k ].overrides.count( &field ) )
      {
        const size_t size = max( field.length, size_t( 1 ) ) * sizeof( double );
        std::memcpy( &at< char >( part( p, k ), field.offset ), &at< char >( part( p ), field.offset ), size );
      }
    }
  }

  // A cell starts at its own rest, except in the variables that were given other values.
  void follow_rest( Memory old_rest )
  {
    Memory new_rest = *this;
    old_rest.start();
    new_rest.start();
    for ( size_t p = 0; p < parts_.size(); ++p )
    {
      for ( const Field& field : CELL.parts[ p ].fields )
      {
        for ( size_t k = 0; k < parts_[ p ].copies.size() and field.role == STATE; ++k )
        {
          if ( load( field, part( p, k ) ) == load( field, old_rest.part( p, k ) ) )
          {
            store( field, part( p, k ), load( field, new_rest.part( p, k ) ) );
          }
        }
      }
    }
  }

  static void change_slot( const Field& field, void* slot, double value )
  {
    if ( field.role == SLOT and std::string_view( field.name ).starts_with( "partner_" ) and value != load( field, slot ) )
    {
      refuse( field.name, value, "that it comes from the connection" );
    }
    store( field, slot, value );
  }

  void change_state( const Dictionary& d, size_t p, const Field& field, nest::Node& node, const Memory& before )
  {
    const auto fields = CELL.parts[ p ].fields;
    if ( field.role == SLOT )
    {
      const auto values = numbers( d, field.name, slot_count( p ) );
      for ( size_t number = 0; number < values.size(); ++number )
      {
        if ( const Place where = place( p, number ); where.port )
        {
          change_slot( field, slot( p, where ), values[ number ] );
        }
      }
    }
    else if ( field.role == STATE or field.role == OUTPUT )
    {
      const double given = number( d, field.name, &node );
      if ( given == value( p, field ) )
      {
        return;
      }
      const auto is_given_slot = [ & ]( const Field& other ) { return other.role == SLOT and d.known( other.name ); };
      if ( field.role == OUTPUT and std::none_of( fields.begin(), fields.end(), is_given_slot ) )
      {
        refuse( field.name, given, "that it follows from the state of the connections; set that instead" );
      }
      store( field, part( p ), given );
      spread( p, field );
    }
  }

  // The part that an rport leads to, or 0 with no place if it has no slot now.
  std::pair< size_t, Place > find( size_t rport ) const
  {
    if ( rport % PORTS >= CELL.ports.size() or rport < PORTS )
    {
      refuse( "receptor", rport, "that it is a connection with a slot" );
    }
    const size_t p = CELL.ports[ rport % PORTS ].part;
    return { p, rport % PORTS ? place( p, rport / PORTS - 1 ) : Place {} };
  }

  // Takes "receptors", a list of rports, and lists of as many values for parameters and for the states of slots.
  void change_slots( const Dictionary& given )
  {
    const auto rports = numbers( given, "receptors", -1 );
    std::map< const Field*, std::pair< size_t, std::vector< double > > > columns;
    for_each_given( given, [ & ]( size_t p, const Field& field ) {
      const bool is_structural = field.type == FLAG or field.offset == CELL.parts[ p ].slot_count;
      if ( field.role == SLOT or field.role == PARAMETER and p > 0 and not field.length and not is_structural )
      {
        columns[ &field ] = { p, numbers( given, field.name, rports.size() ) };
      }
    } );
    if ( columns.size() + 1 != given.size() )
    {
      refuse( "the number of unknown keys in slot_values", given.size() - columns.size() - 1, "that each connection can have them" );
    }
    std::map< Overrides, size_t > known;
    for ( const Copies& each : parts_ )
    {
      for ( size_t k = 1; k < each.copies.size(); ++k )
      {
        known[ each.copies[ k ].overrides ] = k;
      }
    }
    for ( size_t row = 0; row < rports.size(); ++row )
    {
      const auto [ p, where ] = find( rports[ row ] );
      if ( not where.port )
      {
        continue;
      }
      Overrides wanted = parts_[ p ].copies[ where.copy ].overrides;
      for ( const auto& [ field, column ] : columns )
      {
        if ( column.first != p or row >= column.second.size() )
        {
          refuse( "receptor", rports[ row ], ( std::string( "that it has a value of " ) + field->name ).c_str() );
        }
        field->role == SLOT ? change_slot( *field, slot( p, where ), column.second[ row ] ) : void( wanted[ field ] = column.second[ row ] );
      }
      if ( wanted != parts_[ p ].copies[ where.copy ].overrides )
      {
        move( p, size_t( rports[ row ] ) / PORTS - 1, wanted, known );
      }
    }
  }

  // Takes a slot to the copy of its receptor that has these values.
  void move( size_t p, size_t number, const Overrides& wanted, std::map< Overrides, size_t >& known )
  {
    auto& copies = parts_[ p ].copies;
    const Place from = parts_[ p ].places[ number ];
    if ( flag( p, CELL.parts[ p ].is_pooled ) )
    {
      refuse( wanted.begin()->first->name, wanted.begin()->second, "that the connections of a pooled receptor share it" );
    }
    if ( not known.count( wanted ) )
    {
      size_t k = from.copy;
      if ( k > 0 and copies[ k ].numbers.size() == 1 )
      {
        known.erase( copies[ k ].overrides );
      }
      else
      {
        k = add_copy( p, from.copy );
      }
      for ( const auto& [ field, value ] : copies[ k ].overrides = wanted )
      {
        store( *field, part( p, k ), value );
      }
      known[ wanted ] = k;
    }
    if ( const size_t k = known[ wanted ]; k != from.copy )
    {
      const Bytes state = remove( p, from );
      insert( p, k, number );
      std::copy( state.begin(), state.end(), static_cast< char* >( slot( p, parts_[ p ].places[ number ] ) ) );
    }
  }

  // Like the original, but with nothing open.
  size_t add_copy( size_t p, size_t original )
  {
    auto& copies = parts_[ p ].copies;
    const char* first = static_cast< char* >( part( p, original ) );
    copies.push_back( { Bytes( first, first + CELL.parts[ p ].bytes ) } );
    const size_t k = copies.size() - 1;
    for ( const Field& field : CELL.parts[ p ].fields )
    {
      if ( field.adds_up and ( field.role == STATE or field.role == OUTPUT ) )
      {
        store( field, part( p, k ), 0 );
      }
    }
    link( p, k - 1 );
    link( p, k );
    return k;
  }

  void drop( const std::vector< double >& rports, bool may_reuse_slots )
  {
    for ( const size_t rport : rports )
    {
      if ( const auto [ p, where ] = find( rport ); where.port )
      {
        auto& places = parts_[ p ].places;
        remove( p, where );
        places[ rport / PORTS - 1 ] = {};
        while ( may_reuse_slots and not places.empty() and not places.back().port )
        {
          places.pop_back();
        }
      }
    }
  }

  Bytes cell_;
  std::vector< Copies > parts_;
};
}
}
