// Reading and setting a cell's variables by their names.
#include "cell_memory.h"

namespace pysyn
{
namespace
{
// Under this key and a receptor's name stand the parameters that differ between its connections.
const std::string SLOT_VALUES = "slot_values";

// PyNEST gets every cell's whole status even to read or set one value. So a receptor with more slots than this lists
// only what its connections were given, such as their weights, unless it is asked for all.
constexpr size_t MOST_SLOTS_LISTED = 1000;

bool is_always_listed( const Field& field )
{
  return std::string_view( field.name ).starts_with( "slot_" );
}

// One value for each slot number; 0 where there is no slot.
std::vector< double > by_slot( const Memory& memory, size_t p, const Field& field )
{
  const SlotTable& slots = memory.slots( p );
  std::vector< double > values( slots.size() );
  for ( size_t number = 0; number < slots.size(); ++number )
  {
    if ( slots.has_state( number ) )
    {
      const void* owner = field.role == SLOT ? memory.slot( p, number ) : memory.part( p, slots.place( number ).copy );
      values[ number ] = load( field, owner );
    }
  }
  return values;
}

bool is_varied( const Memory& memory, size_t p, const Field& field )
{
  for ( size_t k = 1; k < memory.copy_count( p ); ++k )
  {
    if ( memory.overrides( p, k ).count( &field ) )
    {
      return true;
    }
  }
  return false;
}

[[gnu::cold]] void describe( const Memory& memory, Dictionary& d, const bool lists_all )
{
  for ( size_t p = 0; p < CELL.parts.size(); ++p )
  {
    Dictionary varied;
    for ( const Field& field : CELL.parts[ p ].fields )
    {
      if ( field.role == SLOT )
      {
        if ( lists_all or memory.slots( p ).size() <= MOST_SLOTS_LISTED or is_always_listed( field ) )
        {
          put( d, field.name, by_slot( memory, p, field ) );
        }
      }
      else if ( field.length )
      {
        put( d, field.name, entries( field, memory.part( p ) ) );
      }
      else
      {
        write( d, field.name, field.type, memory.value( p, field ) );
      }
      if ( is_varied( memory, p, field ) )
      {
        put( varied, field.name, by_slot( memory, p, field ) );
      }
    }
    if ( not varied.empty() )
    {
      const SlotTable& slots = memory.slots( p );
      std::vector< long > rports( slots.size() );
      for ( size_t number = 0; number < slots.size(); ++number )
      {
        rports[ number ] = rport_of( slots.use( number ) == SlotTable::CONNECTED ? slots.port( number ) : 0, number );
      }
      put( varied, "receptors", rports );
      put( d, SLOT_VALUES + CELL.parts[ p ].suffix, varied );
    }
  }
}

// One call of `set` on a cell. It works on a copy of the memory, so that a refused value changes nothing.
class Change
{
public:
  Memory memory;
  std::vector< const Field* > given_states;  // In this call or an earlier one, before the first run.

  [[gnu::cold]] Change( const Memory& original, const std::vector< const Field* >& given_before, const Dictionary& d,
    nest::Node& node, const bool has_run )
    : memory( original.settled() )
    , given_states( given_before )
  {
    const Memory before = has_run ? Memory() : memory;
    const std::vector< Given > given = fields_in( d );
    for ( const auto& [ p, field ] : given )
    {
      if ( field->role == INLINE or ( field->role == PARAMETER and field->offset == CELL.parts[ p ].slot_count ) )
      {
        read_only( d, field->name, memory.value( p, *field ) );
      }
    }
    for ( const auto& [ p, field ] : given )
    {
      if ( field->role == PARAMETER and field->offset != CELL.parts[ p ].slot_count )
      {
        read( d, field->name, *field, memory.part( p ), &node );
        spread( p, *field );
      }
    }
    memory.derive();
    if ( not has_run )
    {
      follow_rest( before );
    }
    for ( const auto& [ p, field ] : given )
    {
      set_state( d, p, *field, node );
    }
    for ( const auto& [ key, entry ] : d )
    {
      if ( key.starts_with( SLOT_VALUES ) )
      {
        set_slot_values( d.get< Dictionary >( key ) );
        d.mark_as_accessed( key );
      }
    }
    if ( d.known( "drop_slots" ) )
    {
      silence( numbers( d, "drop_slots" ) );
    }
    memory.start_afresh();
    memory.check();
  }

private:
  struct Given
  {
    size_t p;
    const Field* field;
  };

  using CopyByOverrides = std::map< Memory::Overrides, size_t >;

  static std::vector< Given > fields_in( const Dictionary& d )
  {
    std::vector< Given > given;
    for ( size_t p = 0; p < CELL.parts.size(); ++p )
    {
      for ( const Field& field : CELL.parts[ p ].fields )
      {
        if ( d.known( field.name ) )
        {
          given.push_back( { p, &field } );
        }
      }
    }
    return given;
  }

  bool was_given( const Field& field ) const
  {
    return std::find( given_states.begin(), given_states.end(), &field ) != given_states.end();
  }

  // From the first copy of a receptor to those that have no value of their own.
  void spread( size_t p, const Field& field )
  {
    for ( size_t k = 1; k < memory.copy_count( p ); ++k )
    {
      if ( field.adds_up and field.role != PARAMETER )
      {
        store( field, memory.part( p, k ), 0 );
      }
      else if ( not memory.overrides( p, k ).count( &field ) )
      {
        const size_t size = max( field.length, size_t( 1 ) ) * sizeof( double );
        std::memcpy(
          &at< char >( memory.part( p, k ), field.offset ), &at< char >( memory.part( p ), field.offset ), size );
      }
    }
  }

  // A cell starts at its own rest, except in the variables that were given.
  void follow_rest( Memory old_rest )
  {
    Memory new_rest = memory;
    old_rest.start();
    new_rest.start();
    for ( size_t p = 0; p < CELL.parts.size(); ++p )
    {
      for ( const Field& field : CELL.parts[ p ].fields )
      {
        for ( size_t k = 0; k < memory.copy_count( p ) and field.role == STATE and not was_given( field ); ++k )
        {
          if ( load( field, memory.part( p, k ) ) == load( field, old_rest.part( p, k ) ) )
          {
            store( field, memory.part( p, k ), load( field, new_rest.part( p, k ) ) );
          }
        }
      }
    }
  }

  void set_in_slot( size_t p, size_t number, const Field& field, double value )
  {
    void* slot = memory.slot( p, number );
    if ( std::string_view( field.name ).starts_with( "partner_" ) and value != load( field, slot ) )
    {
      refuse( field.name, value, "that it comes from the connection" );
    }
    store( field, slot, value );
  }

  void set_state( const Dictionary& d, size_t p, const Field& field, nest::Node& node )
  {
    if ( field.role == SLOT )
    {
      const auto values = numbers( d, field.name, memory.slots( p ).size() );
      for ( size_t number = 0; number < values.size(); ++number )
      {
        if ( memory.slots( p ).has_state( number ) )
        {
          set_in_slot( p, number, field, values[ number ] );
        }
      }
    }
    if ( field.role != STATE and field.role != OUTPUT )
    {
      return;
    }
    if ( not was_given( field ) )
    {
      given_states.push_back( &field );
    }
    const double value = number( d, field.name, &node );
    if ( value == memory.value( p, field ) )
    {
      return;
    }
    const auto fields = CELL.parts[ p ].fields;
    const auto is_given_slot = [ & ]( const Field& other )
    { return other.role == SLOT and not is_always_listed( other ) and d.known( other.name ); };
    if ( field.role == OUTPUT and std::none_of( fields.begin(), fields.end(), is_given_slot ) )
    {
      refuse( field.name, value, "that it follows from the state of the connections; set that instead" );
    }
    store( field, memory.part( p ), value );
    spread( p, field );
  }

  // Port 0 stands for a slot that is gone.
  bool has_state( size_t rport ) const
  {
    if ( rport % PORTS >= CELL.ports.size() or rport < PORTS )
    {
      refuse( "receptor", rport, "that it is a connection with a slot" );
    }
    return rport % PORTS and memory.slots( part_of( rport ) ).has_state( slot_number( rport ) );
  }

  // Takes "receptors", a list of rports, and lists of as many values for parameters and for the states of slots.
  void set_slot_values( const Dictionary& d )
  {
    const auto rports = numbers( d, "receptors" );
    std::vector< Given > given;
    std::vector< std::vector< double > > columns;
    for ( const auto& [ p, field ] : fields_in( d ) )
    {
      const bool is_structural = field->type == FLAG or field->offset == CELL.parts[ p ].slot_count;
      if ( field->role == SLOT or ( field->role == PARAMETER and p > 0 and not field->length and not is_structural ) )
      {
        given.push_back( { p, field } );
        columns.push_back( numbers( d, field->name, rports.size() ) );
      }
    }
    if ( const size_t unknown = d.size() - given.size() - 1 )
    {
      refuse( "the number of unknown keys in slot_values", unknown, "that each connection can have them" );
    }
    CopyByOverrides copies;
    for ( size_t p = 0; p < CELL.parts.size(); ++p )
    {
      for ( size_t k = 1; k < memory.copy_count( p ); ++k )
      {
        copies[ memory.overrides( p, k ) ] = k;
      }
    }
    for ( size_t row = 0; row < rports.size(); ++row )
    {
      if ( not has_state( rports[ row ] ) )
      {
        continue;
      }
      const size_t p = part_of( rports[ row ] ), number = slot_number( rports[ row ] );
      const Memory::Overrides& present = memory.overrides( p, memory.slots( p ).place( number ).copy );
      Memory::Overrides wanted = present;
      for ( size_t k = 0; k < given.size(); ++k )
      {
        const Field& field = *given[ k ].field;
        if ( given[ k ].p != p or row >= columns[ k ].size() )
        {
          refuse( "receptor", rports[ row ], ( std::string( "that it has a value of " ) + field.name ).c_str() );
        }
        if ( field.role == SLOT )
        {
          set_in_slot( p, number, field, columns[ k ][ row ] );
        }
        else
        {
          wanted[ &field ] = columns[ k ][ row ];
        }
      }
      if ( wanted != present )
      {
        move_to_copy( p, number, wanted, copies );
      }
    }
  }

  // Takes a slot to the copy of its receptor that has these values.
  void move_to_copy( size_t p, size_t number, const Memory::Overrides& wanted, CopyByOverrides& copies )
  {
    if ( memory.flag( p, CELL.parts[ p ].is_pooled ) )
    {
      refuse(
        wanted.begin()->first->name, wanted.begin()->second, "that the connections of a pooled receptor share it" );
    }
    const size_t from = memory.slots( p ).place( number ).copy;
    if ( not copies.count( wanted ) )
    {
      const bool is_alone = from > 0 and memory.slots( p ).count_in( from ) == 1;
      if ( is_alone )
      {
        copies.erase( memory.overrides( p, from ) );
      }
      copies[ wanted ] = is_alone ? from : memory.add_copy( p, from );
      memory.set_overrides( p, copies[ wanted ], wanted );
    }
    if ( copies[ wanted ] != from )
    {
      memory.move_slot( p, number, copies[ wanted ] );
    }
  }

  // At once, with no decay.
  void silence( const std::vector< double >& rports )
  {
    for ( const size_t rport : rports )
    {
      if ( has_state( rport ) and memory.slots( part_of( rport ) ).use( slot_number( rport ) ) == SlotTable::CONNECTED )
      {
        memory.remove_state( rport );
        memory.set_use( rport, SlotTable::SILENCED );
      }
    }
  }
};
}
}
