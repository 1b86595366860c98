// NEST does not tell a cell when one of its connections is removed. So we count each cell's connections in the kernel's
// tables, and give a cell that has fewer than it expects the list of those that are left.
#include "nodes.h"
#include "private_members.h"

namespace pysyn
{
namespace
{
// That of one thread. It reads only this thread's tables, so all threads can take theirs at once.
class alignas( 64 ) Census
{
public:
  static Census& of( size_t thread )
  {
    static Census all[ nest::MAX_TID + 1 ];
    return all[ thread ];
  }

  // A connection that is being made is no reason for another count.
  void expect_one_more()
  {
    ++expected_.stored;
    ++expected_.enabled;
  }

  void take_if_due( const size_t thread )
  {
    if ( const Totals present = totals( thread ); present != expected_ )
    {
      expected_ = present;
      take( thread );
    }
  }

private:
  struct Totals
  {
    size_t kernel_identity = 0, stored = 0, enabled = 0;
    bool operator==( const Totals& ) const = default;
  };

  struct Count
  {
    Cell* cell = nullptr;
    size_t inputs = 0;
    std::vector< size_t > rports;
  };

  static Totals totals( const size_t thread )
  {
    auto& tables = nest::kernel().connection_manager;
    Totals sum { nest::kernel().get_fingerprint() };
    for ( const nest::ConnectorBase* store : private_members::neuron_stores( tables )[ thread ] )
    {
      sum.stored += store ? store->size() : 0;
    }
    for ( const size_t count : private_members::connection_counts( tables )[ thread ] )
    {
      sum.enabled += count;
    }
    return sum;
  }

  static std::vector< nest::ConnectorBase* > all_stores( const size_t thread )
  {
    auto& tables = nest::kernel().connection_manager;
    std::vector< nest::ConnectorBase* > stores = private_members::neuron_stores( tables )[ thread ];
    for ( const auto& of_device : private_members::device_stores( private_members::device_table( tables ) )[ thread ] )
    {
      for ( nest::ConnectorBase* store : of_device )
      {
        if ( store )
        {
          stores.push_back( store );
        }
      }
    }
    return stores;
  }

  // The node's index among those of its thread, which are dealt out in turn.
  static size_t index_of( const size_t node ) { return node / nest::kernel().vp_manager.get_num_virtual_processes(); }

  // The first pass counts. The second asks for the rports, which is slow, and so only where the count is off.
  static void pass( const size_t thread, std::vector< Count >& counts, const bool lists_rports )
  {
    std::deque< nest::ConnectionID > enabled;
    for ( const nest::ConnectorBase* store : all_stores( thread ) )
    {
      for ( size_t place = 0, size = store ? store->size() : 0; place < size; ++place )
      {
        const size_t target = store->get_target_node_id( thread, place );
        Count& count = counts[ index_of( target ) ];
        if ( not count.cell or count.cell->get_node_id() != target )
        {
          continue;
        }
        enabled.clear();
        store->get_connection( 0, 0, thread, place, nest::UNLABELED_CONNECTION, enabled );
        if ( not lists_rports )
        {
          count.inputs += enabled.size();
        }
        else if ( not enabled.empty() )
        {
          Dictionary status;
          store->get_synapse_status( thread, place, status );
          count.rports.push_back( status.get< long >( "receptor" ) );
        }
      }
    }
  }

  [[gnu::cold]] static void take( const size_t thread )
  {
    std::vector< Count > counts( index_of( nest::kernel().node_manager.size() ) + 1 );
    for ( const auto& entry : nest::kernel().node_manager.get_local_nodes( thread ) )
    {
      if ( Cell* cell = as< Cell >( *entry.get_node() ); cell and cell->has_slots() )
      {
        counts[ index_of( cell->get_node_id() ) ].cell = cell;
      }
    }
    pass( thread, counts, false );
    bool is_any_off = false;
    for ( Count& count : counts )
    {
      if ( count.cell and count.inputs == count.cell->expected_inputs )
      {
        count.cell = nullptr;
      }
      is_any_off = is_any_off or count.cell;
    }
    if ( not is_any_off )
    {
      return;
    }
    pass( thread, counts, true );
    for ( const Count& count : counts )
    {
      if ( count.cell )
      {
        count.cell->expected_inputs = count.inputs;
        count.cell->keep_only( count.rports );
      }
    }
  }

  Totals expected_;
};
}
}
