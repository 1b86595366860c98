// NEST's stores of connections, as kernel.cpp reaches them.
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "private_members.h"

#include "connector_base_impl.h"
#include "connector_model_impl.h"
#include "gap_junction.h"
#include "rate_connection_instantaneous.h"
#include "static_synapse.h"
#include "target_identifier.h"

#include "nodes.h"
#include "numbered.h"

using Static = nest::static_synapse< nest::TargetIdentifierPtrRport >;
using LabelledStatic = nest::ConnectionLabel< Static >;
using Gap = nest::gap_junction< nest::TargetIdentifierPtrRport >;
using Voltage = nest::rate_connection_instantaneous< nest::TargetIdentifierPtrRport >;

// Every NEST has compiled these two stores already, all but their constructors.
extern template class nest::Connector< Static >;
extern template class nest::Connector< LabelledStatic >;
template nest::Connector< Static >::Connector( nest::synindex );
template nest::Connector< LabelledStatic >::Connector( nest::synindex );

// For one of NEST's synapse models, the list of connections in a store, and the two members of that list.
#define PYSYN_PRIVATE_MEMBERS_OF( Model )                                                                              \
  PYSYN_PRIVATE_MEMBER( list_of_##Model, nest::Connector< Model >, C_ )                                                \
  PYSYN_PRIVATE_MEMBER( blocks_of_##Model, BlockVector< Model >, blockmap_ )                                           \
  PYSYN_PRIVATE_MEMBER( end_of_##Model, BlockVector< Model >, finish_ )                                                \
  auto& connections( nest::Connector< Model >& store )                                                                 \
  {                                                                                                                    \
    return list_of_##Model( store );                                                                                   \
  }                                                                                                                    \
  auto& blocks( BlockVector< Model >& list )                                                                           \
  {                                                                                                                    \
    return blocks_of_##Model( list );                                                                                  \
  }                                                                                                                    \
  auto& end( BlockVector< Model >& list )                                                                              \
  {                                                                                                                    \
    return end_of_##Model( list );                                                                                     \
  }

namespace private_members
{
namespace
{
PYSYN_PRIVATE_MEMBER( source_table, nest::ConnectionManager, source_table_ )
PYSYN_PRIVATE_MEMBER( delay_checkers, nest::ConnectionManager, delay_checkers_ )
PYSYN_PRIVATE_MEMBER( device_ids, nest::TargetTableDevices, sending_devices_node_ids_ )
PYSYN_PRIVATE_MEMBER( weight, Static, weight_ )
PYSYN_PRIVATE_MEMBERS_OF( Static )
PYSYN_PRIVATE_MEMBERS_OF( LabelledStatic )
PYSYN_PRIVATE_MEMBERS_OF( Gap )
PYSYN_PRIVATE_MEMBERS_OF( Voltage )
}
}

namespace
{
using nest::kernel;
using Store = nest::ConnectorBase;

struct Row
{
  long source, target, thread, model, place, number;
};

nest::ConnectionManager& tables()
{
  return kernel().connection_manager;
}

BlockVector< nest::Source >& sources( size_t thread, size_t model )
{
  if ( tables().is_source_table_cleared() )
  {
    throw nest::KernelException( "NEST has forgotten the connections' sources; leave nest.keep_source_table on" );
  }
  return private_members::source_table( tables() ).get_thread_local_sources( thread )[ model ];
}

// Each thread has one store for the connections from neurons (device 0 here), and one for those from each device.
template < class Visit >
void for_each_store( size_t model, Visit visit )
{
  auto& devices = private_members::device_table( tables() );
  for ( size_t thread = 0; thread < kernel().vp_manager.get_num_threads(); ++thread )
  {
    if ( Store*& store = private_members::neuron_stores( tables() )[ thread ][ model ] )
    {
      visit( store, thread, 0 );
    }
    auto& by_device = private_members::device_stores( devices )[ thread ];
    for ( size_t k = 0; k < by_device.size(); ++k )
    {
      if ( model < by_device[ k ].size() and by_device[ k ][ model ] )
      {
        visit( by_device[ k ][ model ], thread, private_members::device_ids( devices )[ thread ][ k ] );
      }
    }
  }
}

bool is_device( long node, long thread )
{
  return not kernel().node_manager.get_node_or_proxy( node, thread )->has_proxies();
}

Store& store_of( const Row& row )
{
  const nest::Node* source = kernel().node_manager.get_node_or_proxy( row.source, row.thread );
  if ( source->has_proxies() )
  {
    return *private_members::neuron_stores( tables() )[ row.thread ][ row.model ];
  }
  auto& by_device = private_members::device_stores( private_members::device_table( tables() ) )[ row.thread ];
  return *by_device[ source->get_local_device_id() ][ row.model ];
}

// The store for NEST's own synapse models. It sorts as theirs does, but the numbers move along. And where a rule in the
// cell holds a connection's weight, it shows, sets and logs that one.
template < class Connection >
struct NumberedStore : nest::Connector< Connection >, numbered::Numbers
{
  using Plain = nest::Connector< Connection >;
  using Plain::Plain;

  Connection& operator[]( size_t place ) const
  {
    return private_members::connections( const_cast< NumberedStore& >( *this ) )[ place ];
  }

  pysyn::Cell* holder_of_weight( size_t place ) const
  {
    return pysyn::holder_of_weight( *( *this )[ place ].get_target( 0 ), ( *this )[ place ].get_rport() );
  }

  void get_synapse_status( const size_t thread, const size_t place, Dictionary& d ) const override
  {
    Plain::get_synapse_status( thread, place, d );
    if ( const pysyn::Cell* cell = holder_of_weight( place ) )
    {
      d[ nest::names::weight ] = cell->learned_weight( ( *this )[ place ].get_rport() );
    }
  }

  void set_synapse_status( const size_t place, const Dictionary& d, nest::ConnectorModel& model ) override
  {
    pysyn::Cell* cell = holder_of_weight( place );
    if ( not cell or not d.known( nest::names::weight ) )
    {
      return Plain::set_synapse_status( place, d, model );
    }
    // The connection goes on sending its first weight, since the cell takes any other as a new start.
    Dictionary before;
    Plain::get_synapse_status( 0, place, before );
    cell->set_learned_weight( ( *this )[ place ].get_rport(), d.get< double >( nest::names::weight ) );
    Plain::set_synapse_status( place, d, model );
    ( *this )[ place ].set_weight( before.get< double >( nest::names::weight ) );
  }

  void send_weight_event( const size_t thread, const unsigned int place, nest::Event& event,
    const nest::CommonSynapseProperties& common ) override
  {
    if ( common.get_weight_recorder() and event.receiver_is_valid() )
    {
      const size_t source = tables().get_source_node_id( thread, this->get_syn_id(), place );
      pysyn::log_weight( pysyn::log_entry( event, source, *common.get_weight_recorder() ), event.get_receiver(),
        ( *this )[ place ].get_rport() );
    }
  }

  void sort_connections( BlockVector< nest::Source >& sources ) override
  {
    if ( numbered::is_in_order( sources ) )
    {
      return;
    }
    ++rearrangements;
    auto& connections = *this;
    auto order = numbered::sorted_order( sources );
    numbers.resize( order.size() );
    // Follow each cycle of the permutation, so that no second copy of the connections is needed.
    for ( size_t first = 0; first < order.size(); ++first )
    {
      if ( order[ first ] != first )
      {
        const Connection connection = connections[ first ];
        const nest::Source source = sources[ first ];
        const std::uint32_t number = numbers[ first ];
        size_t place = first;
        for ( ; order[ place ] != first; place = std::exchange( order[ place ], place ) )
        {
          connections[ place ] = connections[ order[ place ] ];
          sources[ place ] = sources[ order[ place ] ];
          numbers[ place ] = numbers[ order[ place ] ];
        }
        connections[ place ] = connection;
        sources[ place ] = source;
        numbers[ place ] = number;
        order[ place ] = place;
      }
    }
  }

  void remove_disabled_connections( const size_t first ) override
  {
    ++rearrangements;
    Plain::remove_disabled_connections( first );
    numbers.resize( std::min( numbers.size(), first ) );
  }
};

// Moves the connections into such a store, if they are of this type.
template < class Connection >
bool adopt( Store*& store )
{
  auto* plain = dynamic_cast< nest::Connector< Connection >* >( store );
  if ( plain )
  {
    const size_t size = plain->size();
    auto* numbered = new NumberedStore< Connection >( plain->get_syn_id() );
    auto& list = private_members::connections( *numbered );
    private_members::blocks( list ).swap( private_members::blocks( private_members::connections( *plain ) ) );
    private_members::end( list ) = list.begin() + size;
    delete plain;
    store = numbered;
  }
  return plain;
}

numbered::Numbers& numbered_store( Store*& store )
{
  if ( not( dynamic_cast< numbered::Numbers* >( store ) or adopt< Static >( store ) or adopt< LabelledStatic >( store )
         or adopt< Gap >( store ) or adopt< Voltage >( store ) ) )
  {
    throw nest::KernelException( "pysyn cannot keep track of the connections of this synapse model" );
  }
  return dynamic_cast< numbered::Numbers& >( *store );
}

// Visits the connections that are still there and have a number from `first` up to `end`.
template < class Visit >
void for_each_numbered( long model, long first, long end, Visit visit )
{
  for_each_store( model,
    [ & ]( Store*& store, long thread, long device )
    {
      const auto& numbers = numbered_store( store ).numbers;
      const auto* from = device or numbers.empty() ? nullptr : &sources( thread, model );
      for ( long place = 0; place < std::ssize( numbers ); ++place )
      {
        if ( first <= numbers[ place ] and numbers[ place ] < end and not( from and ( *from )[ place ].is_disabled() ) )
        {
          const long source = from ? ( *from )[ place ].get_node_id() : device;
          visit( *store, Row { source, 0, thread, model, place, numbers[ place ] } );
        }
      }
    } );
}

double value( const Store& store, const Row& row, const std::string& key )
{
  if ( key == "weight" and typeid( store ) == typeid( NumberedStore< Static > ) )
  {
    if ( Static& connection = static_cast< const NumberedStore< Static >& >( store )[ row.place ];
         connection.get_rport() < pysyn::PORTS )
    {
      return private_members::weight( connection );
    }
  }
  Dictionary status;
  store.get_synapse_status( row.thread, row.place, status );
  if ( not status.known( key ) )
  {
    return std::numeric_limits< double >::quiet_NaN();
  }
  const long* whole = std::get_if< long >( &status.at( key ) );
  return whole ? *whole : status.get< double >( key );
}

void erase_from( Store& store, size_t thread, size_t place )
{
  if ( place < store.size() )
  {
    private_members::connection_counts( tables() )[ thread ][ store.get_syn_id() ] -= store.size() - place;
    store.disable_connection( place );
    store.remove_disabled_connections( place );
  }
}
}
