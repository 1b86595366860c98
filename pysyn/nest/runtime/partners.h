// The voltages that a cell hears from others, through junctions and graded synapses, and those that it sends.
#include "cell_memory.h"

#include "event_delivery_manager_impl.h"

namespace pysyn
{
namespace
{
class Partners
{
public:
  void add( const size_t rport )
  {
    heard_.resize( CELL.ports.size() );
    auto& of_port = heard_[ rport % PORTS ];
    of_port.resize( max( of_port.size(), slot_number( rport ) + 1 ) );
    of_port[ slot_number( rport ) ] = Heard();
  }

  void remove( const size_t rport )
  {
    auto& of_port = heard_[ rport % PORTS ];
    of_port[ slot_number( rport ) ].is_connected = false;
    while ( not of_port.empty() and not of_port.back().is_connected )
    {
      of_port.pop_back();
    }
  }

  bool empty() const
  {
    return std::all_of( heard_.begin(), heard_.end(), []( const auto& of_port ) { return of_port.empty(); } );
  }

  // The event has a polynomial of so many terms for each step.
  template < class VoltageEvent >
  void hear( VoltageEvent& event, const size_t terms )
  {
    Heard& heard = heard_[ event.get_rport() % PORTS ][ slot_number( event.get_rport() ) ];
    incoming_.assign( nest::kernel().connection_manager.get_min_delay(), 0.0 );
    bool is_blank = true;
    auto position = event.begin();
    for ( double& mean : incoming_ )
    {
      for ( size_t power = 0; power < terms; ++power )
      {
        const double coefficient = event.get_coeffvalue( position );
        is_blank = is_blank and coefficient == 0 and not std::signbit( coefficient );
        mean += coefficient / ( power + 1 );
      }
    }
    heard.weight = event.get_weight();
    // After any rewiring NEST delivers zeros once, in place of the voltages that were under way.
    heard.was_lost = is_blank and not heard.was_lost;
    if ( not heard.was_lost )
    {
      heard.means.swap( incoming_ );
    }
  }

  // Puts what was heard for one step of the interval into the slots.
  void fill_slots( Memory& memory, const long lag ) const
  {
    for ( size_t port_number = 0; port_number < heard_.size(); ++port_number )
    {
      const Port& port = CELL.ports[ port_number ];
      for ( size_t number = 0; number < heard_[ port_number ].size(); ++number )
      {
        const Heard& heard = heard_[ port_number ][ number ];
        if ( heard.is_connected and not heard.means.empty() and memory.slots( port.part ).has_state( number ) )
        {
          at< double >( memory.slot( port.part, number ), port.partner_v ) = heard.means[ lag ];
          at< double >( memory.slot( port.part, number ), port.partner_weight ) = heard.weight;
        }
      }
    }
  }

  // So that a connection which is removed between two calls of nest.Run does not conduct.
  void end_interval()
  {
    for ( auto& of_port : heard_ )
    {
      for ( Heard& heard : of_port )
      {
        heard.weight = 0;
      }
    }
  }

private:
  struct Heard
  {
    std::vector< double > means;  // Over each step of the interval.
    double weight = 0;
    bool is_connected = true, was_lost = false;
  };

  std::vector< std::vector< Heard > > heard_;  // By port and slot.
  std::vector< double > incoming_;
};

// Sends each step's mean voltage. For gap_junction it is the constant term of the polynomial that NEST's cells
// exchange.
void send_voltage( nest::Node& sender, std::vector< double > means )
{
  auto& kernel = nest::kernel();
  if ( not kernel.connection_manager.secondary_connections_exist() )
  {
    return;
  }
  const size_t terms = kernel.simulation_manager.get_wfr_interpolation_order() + 1;
  std::vector< double > polynomials( means.size() * terms );
  for ( size_t lag = 0; lag < means.size(); ++lag )
  {
    means[ lag ] = means[ lag ] == 0 ? -0.0 : means[ lag ];  // Told apart from a lost message by its sign.
    polynomials[ lag * terms ] = means[ lag ];
  }
  nest::InstantaneousRateConnectionEvent plain;
  plain.set_coeffarray( means );
  kernel.event_delivery_manager.send_secondary( sender, plain );
  nest::GapJunctionEvent gap;
  gap.set_coeffarray( polynomials );
  kernel.event_delivery_manager.send_secondary( sender, gap );
}
}
}
