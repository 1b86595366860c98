// What the wiring needs of NEST's kernel and PyNEST does not offer. kernel.py loads it, and explains each function.
#include <map>
#include <set>

#include "kernel_stores.h"

#include "connection_id.h"

namespace
{
std::string failure;
std::vector< char > result;
std::vector< nest::DelayChecker > delays_before;

template < class T >
void give( const T& item )
{
  result.insert( result.end(), reinterpret_cast< const char* >( &item ), reinterpret_cast< const char* >( &item + 1 ) );
}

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
  const char* last_failure()
  {
    return failure.c_str();
  }

  void take_result( char* destination )
  {
    std::copy( result.begin(), result.end(), destination );
    result = std::vector< char >();
  }

  long assumed_sizes()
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

  long identity()
  {
    return answer( [] { give< long >( kernel().get_fingerprint() ); } );
  }

  long ranks()
  {
    return answer(
      []
      {
        give< long >( kernel().mpi_manager.get_rank() );
        give< long >( kernel().mpi_manager.get_num_processes() );
      } );
  }

  long gather( const unsigned long* words, long count )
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

  long node_models( const long* nodes, long count )
  {
    return answer(
      [ & ]
      {
        std::for_each_n(
          nodes, count, []( long node ) { give< long >( kernel().modelrange_manager.get_model_id( node ) ); } );
      } );
  }

  long tau_minus( const long* nodes, long count )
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

  long local_nodes( const long* nodes, long count )
  {
    return answer(
      [ & ] {
        std::for_each_n( nodes, count, []( long node ) { give( kernel().node_manager.is_local_node_id( node ) ); } );
      } );
  }

  long begin_call( long model )
  {
    return answer(
      [ & ]
      {
        delays_before = private_members::delay_checkers( tables() );
        for_each_store(
          model, []( Store*& store, long, long ) { numbered_store( store ).numbers.resize( store->size() ); } );
      } );
  }

  long number_new( long model, long next )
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

  long undo_call( long model, long first )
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

  long revision( long model )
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

  long find( long model, long first, long end )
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

  long extremes( long model, long first, long end, const char* name )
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

  long numbers_of( const Row* rows, long count )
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

  long values_of( const Row* rows, long count, const char* name )
  {
    return answer(
      [ & ]
      {
        const std::string key = name;
        std::for_each_n( rows, count, [ & ]( const Row& row ) { give( value( store_of( row ), row, key ) ); } );
      } );
  }

  long junctions_onto( long model, const long* targets, long count )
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

  long remove_rows( const Row* rows, long count )
  {
    return answer(
      [ & ]
      {
        std::map< std::pair< Store*, long >, std::set< size_t > > from_devices;
        for ( const Row* row = rows; row < rows + count; ++row )
        {
          if ( is_device( row->source, row->thread ) )
          {
            from_devices[ { &store_of( *row ), row->thread } ].insert( row->place );
            continue;
          }
          store_of( *row ).disable_connection( row->place );
          sources( row->thread, row->model )[ row->place ].disable();
          --private_members::connection_counts( tables() )[ row->thread ][ row->model ];
        }
        // A device sends to disabled connections too. So these are sorted to the end of their store, and cut off.
        for ( const auto& [ where, places ] : from_devices )
        {
          const auto [ store, thread ] = where;
          BlockVector< nest::Source > keys;
          for ( size_t place = 0; place < store->size(); ++place )
          {
            keys.push_back( nest::Source( 1 + places.contains( place ), true ) );
          }
          store->sort_connections( keys );
          erase_from( *store, thread, store->size() - places.size() );
        }
      } );
  }

  // `ends` are the addresses just past empty ConnectionObjects, whose only member is a ConnectionID.
  long describe( const Row* rows, long count, nest::ConnectionID* const* ends )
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
