// Adds synapse models to NEST without an OpenMP runtime of the module's own: a second one would not know NEST's
// threads.
#ifndef PYSYN_REGISTRATION_H
#define PYSYN_REGISTRATION_H

#include "nest_config.h"

#include <functional>

#include "nest_extension_interface.h"

// Both GCC's runtime and LLVM's have this entry, so it leads to the one that NEST has loaded.
extern "C" void GOMP_parallel( void ( * )( void* ), void*, unsigned threads, unsigned flags );

namespace
{
struct Registration
{
  static inline std::function< nest::ConnectorModel*() > make;
};
}

// A member of NEST's class, since only that may reach its tables.
template <>
inline void nest::ModelManager::register_specific_connection_model_< Registration >( const std::string& name )
{
  size_t id = get_num_connection_models();
  if ( synapsedict_.known( name ) or id >= invalid_synindex )
  {
    throw NamingConflict( "There is a synapse model called '" + name + "' already, or no room for another." );
  }
  synapsedict_[ name ] = static_cast< long >( id );
  const auto on_each_thread = []( void* id )
  {
    ConnectorModel* model = Registration::make();
    model->set_syn_id( *static_cast< size_t* >( id ) );
    kernel().model_manager.connection_models_.at( kernel().vp_manager.get_thread_id() ).push_back( model );
    kernel().connection_manager.resize_connections();
  };
#ifdef _OPENMP
  GOMP_parallel( on_each_thread, &id, kernel().vp_manager.get_num_threads(), 0 );
#else
  on_each_thread( &id );
#endif
}

namespace
{
template < class >
struct Registered;
}

template <>
inline void nest::ModelManager::register_connection_model< Registered >( const std::string& name )
{
  register_specific_connection_model_< Registration >( name );
}

namespace
{
template < class Model >
void register_synapse( const std::string& name )
{
  Registration::make = [ name ] { return new Model( name ); };
  nest::kernel().model_manager.register_connection_model< Registered >( name );
}

// For the code that stock NESTML generates.
template < template < class > class Connection >
void register_stock_synapse( const std::string& name )
{
  using Plain = Connection< nest::TargetIdentifierPtrRport >;
  register_synapse< nest::GenericConnectorModel< Plain > >( name );
  register_synapse< nest::GenericConnectorModel< Connection< nest::TargetIdentifierIndex > > >( name + "_hpc" );
  register_synapse< nest::GenericConnectorModel< nest::ConnectionLabel< Plain > > >( name + "_lbl" );
}
}
#endif
