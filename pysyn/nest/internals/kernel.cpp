// What the wiring needs of NEST's kernel and PyNEST does not offer. kernel.py loads it, and explains each function.
#include "kernel_stores.h"

#include <cstring>
#include <map>

#include "connection_id.h"

namespace
{
std::string failure;
std::vector< char > result;
std::vector< nest::DelayChecker > delays_before;

[[gnu::noinline]] void give_bytes( const void* first, const size_t size )
{
  result.resize( result.size() + size );
  std::memcpy( result.data() + result.size() - size, first, size );
}

template < class T >
void give( const T& item )
{
  give_bytes( &item, sizeof( item ) );
}

// The connections that are to leave the store of one device.
struct Leaving
{
  size_t thread = 0;
  std::vector< size_t > places;

  void add( const Row& row )
  {
    thread = row.thread;
    places.push_back( row.place );
  }

  // A device sends to disabled connections too. So these are sorted to the end of their store, and cut off.
  void erase_from_device( Store& store ) const
  {
    const nest::Source stays( 1, true ), goes( 2, true );
    BlockVector< nest::Source > keys;
    size_t kept = store.size();
    while ( keys.size() < store.size() )
    {
      keys.push_back( stays );
    }
    for ( const size_t place : places )
    {
      kept -= keys[ place ] == stays;
      keys[ place ] = goes;
    }
    store.sort_connections( keys );
    erase_from( store, thread, kept );
  }
};

// The size in bytes of what the work gave, or -1 if it failed.
template < class Work >
long answer( Work work )
{
  result.clear();
  try
  {
    work();
    return result.size();
  }
  catch ( const std::exception& error )
  {
    failure = error.what();
    return -1;
  }
}
}

extern "C"
{
  const char* pysyn_last_failure()
  {
    return failure.c_str();
  }

  void pysyn_take_result( char* destination )
  {
    std::copy( result.begin(), result.end(), destination );
    result = std::vector< char >();
  }

  long pysyn_assumed_sizes()
  {
    return answer(
      []
      {
        for ( const long size : { sizeof( nest::ConnectionID ), sizeof( Static ), sizeof( Gap ), sizeof( Voltage ) } )
        {
          give( size );
        }
      } );
  }

  long pysyn_identity()
  {
    return answer( [] { give< long >( kernel().get_fingerprint() ); } );
  }

  long pysyn_is_prepared()
  {
    return answer( [] { give( kernel().simulation_manager.has_been_prepared() ); } );
  }

  long pysyn_ranks()
  {
    return answer(
      []
      {
        give< long >( kernel().mpi_manager.get_rank() );
        give< long >( kernel().mpi_manager.get_num_processes() );
      } );
  }

  long pysyn_gather( const unsigned long* words, long count )
  {
    return answer(
      [ & ]
      {
        std::vector< unsigned long > own( words, words + count ), all;
        std::vector< int > starts;
        kernel().mpi_manager.communicate( own, all, starts );
        std::for_each( all.begin(), all.end(), give< unsigned long > );
      } );
  }

  long pysyn_node_models( const long* nodes, long count )
  {
    return answer(
      [ & ]
      {
        std::for_each_n(
          nodes, count, []( long node ) { give< long >( kernel().modelrange_manager.get_model_id( node ) ); } );
      } );
  }

  long pysyn_tau_minus( const long* nodes, long count )
  {
    return answer(
      [ & ]
      {
        for ( long k = 0; k < count; ++k )
        {
          if ( const auto* node =
                 dynamic_cast< nest::ArchivingNode* >( kernel().node_manager.get_node_or_proxy( nodes[ k ] ) ) )
          {
            Dictionary status;
            node->ArchivingNode::get_status( status );
            give( status.get< double >( nest::names::tau_minus ) );
          }
        }
      } );
  }

  long pysyn_local_nodes( const long* nodes, long count )
  {
    return answer(
      [ & ] {
        std::for_each_n( nodes, count, []( long node ) { give( kernel().node_manager.is_local_node_id( node ) ); } );
      } );
  }

  long pysyn_begin_call( long model )
  {
    return answer(
      [ & ]
      {
        delays_before = private_members::delay_checkers( tables() );
        for_each_store(
          model, []( Store*& store, long, long ) { numbered_store( store ).numbers.resize( store->size() ); } );
      } );
  }

  long pysyn_number_new( long model, long next )
  {
    return answer(
      [ & ]
      {
        for_each_store( model,
          [ & ]( Store*& store, long, long )
          {
            auto& numbers = numbered_store( store ).numbers;
            const size_t known = numbers.size();
            numbers.resize( store->size() );
            std::iota( numbers.begin() + known, numbers.end(), next );
            next += numbers.size() - known;
          } );
        give( next );
      } );
  }

  long pysyn_undo_call( long model, long first )
  {
    return answer(
      [ & ]
      {
        private_members::delay_checkers( tables() ) = delays_before;
        for_each_store( model,
          [ & ]( Store*& store, long thread, long device )
          {
            const auto& numbers = numbered_store( store ).numbers;
            size_t place = numbers.size();
            while ( place > 0 and numbers[ place - 1 ] >= first )
            {
              --place;
            }
            if ( place < numbers.size() and not device )
            {
              auto& from = sources( thread, model );
              from.erase( from.begin() + place, from.end() );
            }
            erase_from( *store, thread, place );
          } );
      } );
  }

  long pysyn_revision( long model )
  {
    return answer(
      [ & ]
      {
        long size = 0, rearrangements = 0;
        for_each_store( model,
          [ & ]( Store*& store, long, long )
          {
            rearrangements += numbered_store( store ).rearrangements;
            size += store->size();
          } );
        give( rearrangements );
        give< long >( size - tables().get_num_connections( model ) );
      } );
  }

  long pysyn_find( long model, long first, long end )
  {
    return answer(
      [ & ]
      {
        for_each_numbered( model, first, end,
          []( const Store& store, Row row )
          {
            row.target = store.get_target_node_id( row.thread, row.place );
            give( row );
          } );
      } );
  }

  long pysyn_extremes( long model, long first, long end, const char* name )
  {
    return answer(
      [ & ]
      {
        const std::string key = name;
        double least = INFINITY, most = -INFINITY;
        for_each_numbered( model, first, end,
          [ & ]( const Store& store, const Row& row )
          {
            const double number = value( store, row, key );
            least = std::min( least, number );
            most = std::max( most, number );
          } );
        give( least );
        give( most );
      } );
  }

  long pysyn_numbers_of( const Row* rows, long count )
  {
    return answer(
      [ & ]
      {
        for ( const Row* row = rows; row < rows + count; ++row )
        {
          const auto* store = dynamic_cast< numbered::Numbers* >( &store_of( *row ) );
          give< long >( store and row->place < std::ssize( store->numbers ) ? store->numbers[ row->place ] : 0 );
        }
      } );
  }

  long pysyn_values_of( const Row* rows, long count, const char* name )
  {
    return answer(
      [ & ]
      {
        const std::string key = name;
        std::for_each_n( rows, count, [ & ]( const Row& row ) { give( value( store_of( row ), row, key ) ); } );
      } );
  }

  long pysyn_junctions_onto( long model, const long* targets, long count )
  {
    return answer(
      [ & ]
      {
        for_each_store( model,
          [ & ]( Store*& store, long thread, long )
          {
            for ( long place = 0; place < static_cast< long >( store->size() ); ++place )
            {
              const long target = store->get_target_node_id( thread, place );
              if ( const auto& source = sources( thread, model )[ place ];
                   not source.is_disabled() and std::binary_search( targets, targets + count, target ) )
              {
                give( Row { static_cast< long >( source.get_node_id() ), target, thread, model, place, 0 } );
              }
            }
          } );
      } );
  }

  long pysyn_remove_rows( const Row* rows, long count )
  {
    return answer(
      [ & ]
      {
        std::map< Store*, Leaving > from_devices;
        for ( const Row* row = rows; row < rows + count; ++row )
        {
          if ( is_device( row->source, row->thread ) )
          {
            from_devices[ &store_of( *row ) ].add( *row );
            continue;
          }
          store_of( *row ).disable_connection( row->place );
          sources( row->thread, row->model )[ row->place ].disable();
          --private_members::connection_counts( tables() )[ row->thread ][ row->model ];
        }
        for ( auto& [ store, leaving ] : from_devices )
        {
          leaving.erase_from_device( *store );
        }
      } );
  }

  // `ends` are the addresses just past empty ConnectionObjects, whose only member is a ConnectionID.
  long pysyn_describe( const Row* rows, long count, nest::ConnectionID* const* ends )
  {
    return answer(
      [ & ]
      {
        for ( long k = 0; k < count; ++k )
        {
          const Row& row = rows[ k ];
          ends[ k ][ -1 ] = nest::ConnectionID( row.source, row.target, row.thread, row.model, row.place );
        }
      } );
  }
}
