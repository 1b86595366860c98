// NEST's stores of connections, as kernel.cpp reaches them.
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "connector_base_impl.h"
#include "gap_junction.h"
#include "nest_extension_interface.h"
#include "rate_connection_instantaneous.h"
#include "static_synapse.h"

#include "numbered.h"

using Static = nest::static_synapse< nest::TargetIdentifierPtrRport >;
using Gap = nest::gap_junction< nest::TargetIdentifierPtrRport >;
using Voltage = nest::rate_connection_instantaneous< nest::TargetIdentifierPtrRport >;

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
  return tables().source_table_.sources_[ thread ][ model ];
}

// Each thread has one store for the connections from neurons (device 0 here), and one for those from each device.
template < class Visit >
void each_store( size_t model, Visit visit )
{
  auto& devices = tables().target_table_devices_;
  for ( size_t thread = 0; thread < tables().connections_.size(); ++thread )
  {
    if ( Store*& store = tables().connections_[ thread ][ model ] )
    {
      visit( store, thread, 0 );
    }
    for ( size_t k = 0; k < devices.target_from_devices_[ thread ].size(); ++k )
    {
      if ( auto& stores = devices.target_from_devices_[ thread ][ k ]; model < stores.size() and stores[ model ] )
      {
        visit( stores[ model ], thread, devices.sending_devices_node_ids_[ thread ][ k ] );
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
  return source->has_proxies()
    ? *tables().connections_[ row.thread ][ row.model ]
    : *tables().target_table_devices_.target_from_devices_[ row.thread ][ source->get_local_device_id() ][ row.model ];
}

// The store for NEST's own synapse models. It sorts as theirs does, but the numbers move along.
template < class Connection >
struct Numbered : nest::Connector< Connection >, numbered::Numbers
{
  using nest::Connector< Connection >::Connector;

  void sort_connections( BlockVector< nest::Source >& sources ) override
  {
    if ( std::is_sorted( sources.begin(), sources.end() ) )
    {
      return;
    }
    ++rearrangements;
    auto& connections = this->C_;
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
    nest::Connector< Connection >::remove_disabled_connections( first );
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
    auto* own = new Numbered< Connection >( plain->get_syn_id() );
    own->C_.blockmap_.swap( plain->C_.blockmap_ );
    own->C_.finish_ = own->C_.begin() + size;
    delete plain;
    store = own;
  }
  return plain;
}

numbered::Numbers& numbered_store( Store*& store )
{
  if ( not dynamic_cast< numbered::Numbers* >( store ) )
  {
    adopt< Static >( store ) or adopt< Gap >( store ) or adopt< Voltage >( store )
      or adopt< nest::ConnectionLabel< Static > >( store ) or adopt< nest::ConnectionLabel< Voltage > >( store );
  }
  return dynamic_cast< numbered::Numbers& >( *store );
}

// Visits the connections that are still there and have a number from `first` up to `end`.
template < class Visit >
void each_numbered( long model, long first, long end, Visit visit )
{
  each_store( model,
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
  if ( key == "weight" and typeid( store ) == typeid( Numbered< Static > ) )
  {
    return static_cast< const nest::Connector< Static >& >( store ).C_[ row.place ].weight_;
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
    tables().num_connections_[ thread ][ store.get_syn_id() ] -= store.size() - place;
    store.disable_connection( place );
    store.remove_disabled_connections( place );
  }
}
}
