// Reading and setting the values of a connection, or a model's defaults.
#include <unordered_map>

#include "links.h"

namespace pysyn
{
namespace
{
// Owns the blocks of one model and its copies on one thread. Counting their users would slow the making of connections.
class Pool
{
public:
  Block* add( const Block& values )
  {
    Block* block = &*blocks_.emplace_back( values );
    block->is_shared = false;
    return block;
  }

  // Setting the same values on one connection after another makes them share again.
  Block* share( const Block& values )
  {
    if ( not latest_ or latest_->extras or not latest_->equals( values ) )
    {
      return latest_ = add( values );
    }
    latest_->is_shared = true;
    return latest_;
  }

  Extras* add_extras() { return &extras_.emplace_back(); }

private:
  std::deque< Draft< Block > > blocks_;
  std::deque< Extras > extras_;
  Block* latest_ = nullptr;
};

#define PYSYN_SETTING( name, type )                                                                                    \
  Field                                                                                                                \
  {                                                                                                                    \
#name, PARAMETER, type, long( offsetof( Settings, name ) - sizeof( Settings ) )                                    \
  }

// The model's parameters and those of the settings that mean something to it, with offsets from the former.
const std::vector< Field >& parameters()
{
  static const auto all = []
  {
    std::vector< Field > fields { PYSYN_SETTING( sign, REAL ), PYSYN_SETTING( synapse_label, WHOLE ),
      PYSYN_SETTING( record_history, FLAG ) };
    if ( RELEASED != ABSENT )
    {
      fields.insert( fields.end(),
        { PYSYN_SETTING( mini_rate, REAL ), PYSYN_SETTING( mini_start, REAL ), PYSYN_SETTING( mini_source, WHOLE ) } );
    }
    if ( SYNAPSE.learns )
    {
      fields.push_back( PYSYN_SETTING( dendritic_fraction, REAL ) );
    }
    if ( SYNAPSE.is_modulated )
    {
      fields.push_back( PYSYN_SETTING( modulator, WHOLE ) );
    }
    fields.insert( fields.end(), SYNAPSE.parameters.begin(), SYNAPSE.parameters.end() );
    return fields;
  }();
  return all;
}

const Field* field_named( const std::string& name )
{
  static const auto all = []
  {
    std::unordered_map< std::string, const Field* > fields { { "weight", &SYNAPSE.state[ 0 ] } };
    std::for_each(
      parameters().begin(), parameters().end(), [ & ]( const Field& field ) { fields[ field.name ] = &field; } );
    std::for_each(
      SYNAPSE.state.begin(), SYNAPSE.state.end(), [ & ]( const Field& field ) { fields[ field.name ] = &field; } );
    return fields;
  }();
  const auto entry = all.find( name );
  return entry == all.end() ? nullptr : entry->second;
}

// Switches read as 0 or 1, because a syn_spec takes no booleans and tools such as PyNN put the defaults in one.
void describe( Dictionary& d, Link& link )
{
  for ( const Field& field : parameters() )
  {
    if ( field.length )
    {
      put( d, field.name, entries( field, link.block->parameters() ) );
    }
    else
    {
      write( d, field.name, field.type == REAL ? REAL : WHOLE, load( field, link.block->parameters() ) );
    }
  }
  const Extras* extras = link.block->extras;
  const std::vector< double > times = extras ? extras->history_t : std::vector< double >();
  for ( const Field& field : SYNAPSE.state )
  {
    write( d, field.offset ? field.name : "weight", field.type == REAL ? REAL : WHOLE, load( field, link.state() ) );
    if ( link.block->settings.record_history )
    {
      std::vector< double > values;
      for ( size_t k = 0; k < times.size(); ++k )
      {
        values.push_back( load( field, extras->history.data() + k * SYNAPSE.state_bytes ) );
      }
      put( d, std::string( "history_" ) + field.name, values );
      put( d, "history_t", times );
    }
  }
  if ( SYNAPSE.learns )
  {
    write( d, "t_last", REAL, link.clock().t_last );
  }
  write( d, "delay", REAL, link.place.get_delay_ms() );
  write( d, "sizeof", WHOLE, Link::bytes() );
}

void check( const Settings& settings )
{
  const auto require = []( bool is_met, const char* name, double value, const char* rule )
  { is_met ? void() : refuse( name, value, rule ); };
  require( std::abs( settings.sign ) == 1, "sign", settings.sign, "that it is 1 or -1" );
  require( settings.synapse_label >= nest::UNLABELED_CONNECTION, "synapse_label", settings.synapse_label,
    "that it is not negative" );
  require( settings.mini_rate >= 0 and settings.mini_rate <= 1e6, "mini_rate", settings.mini_rate,
    "mini_rate >= 0 and mini_rate <= 1e6" );
  const double fraction = settings.dendritic_fraction;
  require( fraction >= 0 and fraction <= 1, "dendritic_fraction", fraction,
    "dendritic_fraction >= 0 and dendritic_fraction <= 1" );
}

// A release model's state is as it stood at t_previous, at first endlessly long ago. Values that are given to a
// connection which has never fired hold for now, with its other variables at rest.
void date_release_state( const Dictionary& d, Link& link, Block& block, const bool is_changed )
{
  double& t_previous = at< double >( link.state(), T_PREVIOUS );
  if ( d.known( "t_previous" ) and t_previous > now() + TIE )
  {
    refuse( "t_previous", t_previous, "that it is not in the future; subtract the time at which the state was read" );
  }
  Draft< Link > rest;
  SYNAPSE.start( block.parameters(), rest->state() );
  // A tool that writes back all that it read gives t_previous too.
  if ( t_previous != at< double >( rest->state(), T_PREVIOUS ) or ( d.known( "t_previous" ) and not is_changed ) )
  {
    return;
  }
  SYNAPSE.rest( block.parameters(), rest->state() );
  for ( const Field& field : SYNAPSE.state )
  {
    if ( field.offset > RELEASED and not d.known( field.name ) )
    {
      store( field, link.state(), load( field, rest->state() ) );
    }
  }
  t_previous = now();
}

// Puts the given values into a link's state and into a block. Tells whether there were any for the block.
bool read_values( const Dictionary& d, Link& link, Block& block )
{
  bool has_parameters = false, has_release_state = false, is_changed = false;
  for ( const auto& [ key, entry ] : d )
  {
    if ( const Field* field = field_named( key ) )
    {
      // The release model's variables come last, after `released`.
      if ( field->role == STATE and T_PREVIOUS != ABSENT and field->offset > RELEASED )
      {
        has_release_state = true;
        is_changed |= field->offset != T_PREVIOUS and number( d, key ) != load( *field, link.state() );
      }
      read( d, key, *field, field->role == PARAMETER ? block.parameters() : link.state() );
      has_parameters |= field->role == PARAMETER;
    }
  }
  if ( has_parameters )
  {
    check( block.settings );
    SYNAPSE.derive( block.parameters() );
  }
  if ( has_release_state )
  {
    date_release_state( d, link, block, is_changed );
  }
  return has_parameters;
}

nest::Node* node_for( long id, size_t thread )
{
  return id > 0 and size_t( id ) <= kernel().node_manager.size() ? kernel().node_manager.get_node_or_proxy( id, thread )
                                                                 : nullptr;
}

// What a link needs from other nodes. Finding it refuses what cannot be honoured, and changes nothing.
struct Needs
{
  Agenda* agenda = nullptr;
  nest::volume_transmitter* transmitter = nullptr;

  Needs( Link& link, nest::Node& target, const size_t receptor )
  {
    const Settings& settings = link.block->settings;
    SYNAPSE.check( link.block->parameters(), link.state() );
    const double weight = settings.sign * ( link.weight() ? link.weight() : 1 );
    Cell* cell = weight < 0 or settings.needs_extras() ? as< Cell >( target ) : nullptr;
    if ( cell )
    {
      cell->check_input( receptor, weight, false );
    }
    else if ( settings.dendritic_fraction < 1 )
    {
      refuse(
        "dendritic_fraction", settings.dendritic_fraction, "that it is 1 unless the target is one of pysyn's cells" );
    }
    if ( settings.mini_rate > 0 )
    {
      nest::Node* node = cell ? nullptr : node_for( settings.mini_source, target.get_thread() );
      MiniSource* source = node ? as< MiniSource >( *node ) : nullptr;
      agenda = cell ? &cell->agenda() : source ? &source->agenda : nullptr;
      if ( not agenda )
      {
        refuse( "mini_source", settings.mini_source,
          "that minis to a cell other than pysyn's need the id of a ps_mini_source" );
      }
    }
    if ( SYNAPSE.is_modulated )
    {
      // By name, since a NEST that was built without this model lacks its type.
      nest::Node* node = node_for( settings.modulator, target.get_thread() );
      if ( not node or not std::strstr( typeid( *node ).name(), "volume_transmitter" ) )
      {
        refuse(
          "modulator", settings.modulator, "that it is the id of a volume_transmitter, without which it cannot learn" );
      }
      transmitter = static_cast< nest::volume_transmitter* >( node );
    }
  }
};
}
}
