// The NEST node that runs any translated cell.
#include "cell_memory.h"

#include <atomic>
#include <optional>

#include "event_delivery_manager_impl.h"
#include "recordables_map.h"
#include "universal_data_logger_impl.h"

namespace pysyn
{
namespace
{
using nest::kernel;

// Added to a receptor_type, it asks for a slot on a port that would give none.
constexpr size_t OWN = 128;

// NEST asks every cell for a trial run in every interval. Mostly this can answer, without a look at the cell.
std::atomic< bool > any_shares_voltage = false;

class Neuron final : public Cell
{
public:
  Neuron()
  {
    set_node_uses_wfr( kernel().simulation_manager.use_wfr() );
  }

  Neuron( const Neuron& other )
    : Cell( other )
    , shares_voltage_( other.shares_voltage_ )
    , memory_( other.memory_ )
    , history_( other.history_ )
  {
    set_node_uses_wfr( kernel().simulation_manager.use_wfr() );
  }

  using nest::Node::handle;
  using nest::Node::handles_test_event;
  using nest::Node::sends_secondary_event;

  size_t send_test_event( nest::Node& target, size_t receptor, nest::synindex, bool ) override
  {
    nest::SpikeEvent event;
    event.set_sender( *this );
    return target.handles_test_event( event, receptor );
  }

  // ---- Spikes and currents

  size_t handles_test_event( nest::SpikeEvent&, size_t receptor ) override
  {
    const size_t number = port_of( receptor );
    const Port& port = CELL.ports[ number ];
    if ( port.kind != Port::SUMMED and port.kind != Port::SLOTS or receptor >= PORTS and not memory_.place( port.part, receptor / PORTS - 1 ).port )
    {
      throw nest::UnknownReceptorType( receptor, get_name() );
    }
    // The rport of an existing connection shares its slot.
    return receptor < PORTS and ( port.kind == Port::SLOTS or receptor >= OWN ) ? memory_.add_slot( number ) : receptor;
  }

  void check_input( size_t receptor, double weight, bool has_release ) const override
  {
    const Port& port = CELL.ports[ port_of( receptor ) ];
    const Part& part = CELL.parts[ port.part ];
    if ( weight < 0 and port.kind != Port::NONE and not memory_.flag( port.part, part.is_signed ) )
    {
      refuse( "weight", weight, "weight >= 0; e_rev is what makes a conductance inhibitory" );
    }
    if ( has_release and port.kind == Port::SLOTS and not part.takes_release )
    {
      refuse( "receptor_type", receptor, "that a receptor with slots needs the state spike_release to take a release model" );
    }
  }

  void handle( nest::SpikeEvent& event ) override
  {
    const size_t rport = event.get_rport();
    if ( rport >= 64 or event.get_weight() < 0 and not( signed_ports_ >> rport & 1 ) )
    {
      return handle_rarer( event );
    }
    ring_[ row( event ) * CELL.columns + CELL.ports[ rport ? rport : CELL.default_port ].column ] += event.get_weight() * event.get_multiplicity();
  }

  void expect( const nest::SpikeEvent& event, Guest& sender, size_t ticket ) override
  {
    queue( event, &sender, ticket );
  }

  Agenda& agenda() override
  {
    return *( agenda_ ? agenda_ : agenda_ = std::make_unique< Agenda >() );
  }

  size_t handles_test_event( nest::CurrentEvent&, size_t receptor ) override
  {
    return only_port_zero( receptor );
  }

  void handle( nest::CurrentEvent& event ) override
  {
    ring_[ row( event ) * CELL.columns ] += event.get_weight() * event.get_current();
  }

  // ---- Recording

  size_t handles_test_event( nest::DataLoggingRequest& request, size_t receptor ) override
  {
    only_port_zero( receptor );
    if ( not recorder_ )
    {
      recorder_ = std::make_unique< Recorder >( *this );
      for ( size_t k = 0; k < recordables().size(); ++k )
      {
        recorder_->map.insert( recordables()[ k ].second->name, DataAccessFunctor( *this, k ) );
      }
    }
    return recorder_->logger.connect_logging_device( request, recorder_->map );
  }

  void handle( nest::DataLoggingRequest& request ) override
  {
    recorder_->logger.handle( request );
  }

  double get_state_element( size_t k ) const
  {
    return memory_.value( recordables()[ k ].first, *recordables()[ k ].second );
  }

  // ---- Other cells' voltages

  void sends_secondary_event( nest::GapJunctionEvent& ) override {}
  void sends_secondary_event( nest::InstantaneousRateConnectionEvent& ) override {}

  size_t handles_test_event( nest::GapJunctionEvent&, size_t receptor ) override
  {
    return add_partner( receptor );
  }

  size_t handles_test_event( nest::InstantaneousRateConnectionEvent&, size_t receptor ) override
  {
    return add_partner( receptor );
  }

  void handle( nest::GapJunctionEvent& event ) override
  {
    hear( event, kernel().simulation_manager.get_wfr_interpolation_order() + 1 );
  }

  void handle( nest::InstantaneousRateConnectionEvent& event ) override
  {
    hear( event, 1 );
  }

  // ---- Status

  void get_status( Dictionary& d ) const override
  {
    ArchivingNode::get_status( d );
    settled().describe( d );
    Dictionary numbers;
    for ( size_t number = 1; number < CELL.ports.size(); ++number )
    {
      // The teacher is kept apart, so that a tool which picks a receptor by itself never picks it.
      ( number == CELL.teacher ? d[ "teacher_port" ] : numbers[ CELL.ports[ number ].name ] ) = long( number );
    }
    std::vector< std::string > names;
    for ( const auto& [ part, field ] : recordables() )
    {
      names.push_back( field->name );
    }
    std::sort( names.begin(), names.end() );
    d[ "receptor_types" ] = numbers;
    d[ "recordables" ] = names;
    d[ "shares_voltage" ] = shares_voltage_;
    if ( has_rule() )
    {
      d[ "record_history" ] = history_.has_value();
    }
    if ( history_ )
    {
      d[ "history_t" ] = history_->t;
      d[ "history_receptor" ] = history_->receptor;
      d[ "history_w" ] = history_->w;
    }
  }

  void set_status( const Dictionary& d ) override
  {
    read_only( d, "teacher_port", CELL.teacher );
    Memory changed = settled();
    changed.change( d, *this, has_run_, queued_ == 0 );
    const bool shares = read_flag( d, "shares_voltage", shares_voltage_ );
    const bool records = has_rule() and read_flag( d, "record_history", history_.has_value() );
    if ( read_flag( d, "ignore_and_spike", false ) )
    {
      refuse( "ignore_and_spike", true, "that it is false; the teacher_port makes this cell fire" );
    }
    ArchivingNode::set_status( d );
    shares_voltage_ = shares;
    memory_ = changed;
    has_copies_ = memory_.has_copies();
    signed_ports_ = 0;
    any_shares_voltage = any_shares_voltage or shares;
    history_ = records ? history_.value_or( History() ) : std::optional< History >();
  }

private:
  using DataAccessFunctor = nest::DataAccessFunctor< Neuron >;

  struct Recorder
  {
    explicit Recorder( Neuron& host ) : logger( host ) {}

    nest::DynamicRecordablesMap< Neuron > map;
    nest::DynamicUniversalDataLogger< Neuron > logger;
  };

  struct Queued
  {
    std::uint32_t rport;
    bool is_evoked;
    double weight, count, released;
    Guest* sender;
    size_t ticket;
  };

  // Of the spikes that reached a rule in the cell.
  struct History
  {
    std::vector< double > t, receptor, w;
  };

  struct Heard
  {
    std::vector< double > means;
    double weight = 0;  // 0 unless it was heard in this interval, so that a connection that is gone does not conduct.
  };

  static const std::vector< std::pair< size_t, const Field* > >& recordables()
  {
    static const auto all = []
    {
      std::vector< std::pair< size_t, const Field* > > found;
      for ( size_t p = 0; p < CELL.parts.size(); ++p )
      {
        for ( const Field& field : CELL.parts[ p ].fields )
        {
          if ( field.role != PARAMETER and field.role != SLOT and field.type == REAL )
          {
            found.emplace_back( p, &field );
          }
        }
      }
      return found;
    }();
    return all;
  }

  static bool has_rule()
  {
    return std::any_of( CELL.ports.begin(), CELL.ports.end(), []( const Port& port ) { return port.slot_w != ABSENT; } );
  }

  static bool read_flag( const Dictionary& d, const char* name, long value )
  {
    if ( d.known( name ) )
    {
      read( d, name, { name, PARAMETER, FLAG, 0 }, &value );
    }
    return value;
  }

  Memory settled() const
  {
    Memory copy = memory_;
    copy.derive();
    copy.settle();
    return copy;
  }

  static size_t port_of( size_t receptor )
  {
    const size_t number = receptor ? receptor % OWN : CELL.default_port;
    return number < CELL.ports.size() ? number : 0;
  }

  size_t only_port_zero( size_t receptor ) const
  {
    return receptor == 0 ? 0 : throw nest::UnknownReceptorType( receptor, get_name() );
  }

  static size_t row( const nest::Event& event )
  {
    return kernel().event_delivery_manager.get_modulo( event.get_rel_delivery_steps( kernel().simulation_manager.get_slice_origin() ) );
  }

  [[gnu::noinline]] void handle_rarer( nest::SpikeEvent& event )
  {
    const size_t rport = event.get_rport();
    const double weight = event.get_weight() * event.get_multiplicity();
    if ( weight < 0 )
    {
      check_input( rport, event.get_weight(), false );
    }
    if ( rport >= PORTS )
    {
      return queue( event, nullptr, 0 );
    }
    const bool is_flipped = weight < 0 and rport == 0 and CELL.inhibitory_port;
    ring_[ row( event ) * CELL.columns + CELL.ports[ is_flipped ? CELL.inhibitory_port : port_of( rport ) ].column ] += is_flipped ? -weight : weight;
  }

  void queue( const nest::SpikeEvent& event, Guest* sender, size_t ticket )
  {
    if ( queues_.empty() )
    {
      queues_.resize( ring_.size() / CELL.columns );
    }
    const std::uint32_t rport = event.get_rport();
    queues_[ row( event ) ].push_back( { rport, is_evoked, event.get_weight(), double( event.get_multiplicity() ), released, sender, ticket } );
    ++queued_;
  }

  size_t add_partner( size_t receptor )
  {
    for ( size_t number = 1; number < CELL.ports.size(); ++number )
    {
      if ( CELL.ports[ number ].kind == Port::VOLTAGE and ( receptor == 0 or receptor == number or receptor == number + OWN ) )
      {
        shares_voltage_ = has_partners_ = true;
        const size_t rport = memory_.add_slot( number );
        heard_.resize( CELL.ports.size() );
        heard_[ number ].resize( max( heard_[ number ].size(), rport / PORTS ) );
        return rport;
      }
    }
    throw nest::UnknownReceptorType( receptor, get_name() );
  }

  template < class VoltageEvent >
  void hear( VoltageEvent& event, const size_t terms )
  {
    check_input( event.get_rport(), event.get_weight(), false );
    Heard& heard = heard_[ event.get_rport() % PORTS ][ event.get_rport() / PORTS - 1 ];
    heard.weight = event.get_weight();
    heard.means.assign( kernel().connection_manager.get_min_delay(), 0.0 );
    auto position = event.begin();
    for ( double& mean : heard.means )
    {
      for ( size_t power = 0; power < terms; ++power )
      {
        mean += event.get_coeffvalue( position ) / ( power + 1 );
      }
    }
  }

  // Each step's mean voltage. For gap_junction it is the constant term of the polynomial that NEST's cells exchange.
  void send_voltage()
  {
    if ( not kernel().connection_manager.secondary_connections_exist() )
    {
      return;
    }
    nest::InstantaneousRateConnectionEvent plain;
    plain.set_coeffarray( sent_ );
    kernel().event_delivery_manager.send_secondary( *this, plain );

    const size_t terms = kernel().simulation_manager.get_wfr_interpolation_order() + 1;
    std::vector< double > polynomials( sent_.size() * terms );
    for ( size_t lag = 0; lag < sent_.size(); ++lag )
    {
      polynomials[ lag * terms ] = sent_[ lag ];
    }
    nest::GapJunctionEvent gap;
    gap.set_coeffarray( polynomials );
    kernel().event_delivery_manager.send_secondary( *this, gap );
  }

  // ---- Running

  void init_buffers_() override
  {
    ring_.clear();
    clear_history();
  }

  void pre_run_hook() override
  {
    const auto& delays = kernel().connection_manager;
    // NEST freezes the range of delays at the first run, so the ring never has to grow while it holds anything.
    ring_.resize( ( delays.get_min_delay() + delays.get_max_delay() ) * CELL.columns );
    has_run_ = true;
    memory_.derive();
    has_copies_ = memory_.has_copies();
    if ( shares_voltage_ )
    {
      any_shares_voltage = true;
    }
    const auto& neighbours = kernel().node_manager.get_local_nodes( get_thread() );
    nest::Node* next = get_thread_lid() + 1 < neighbours.size() ? neighbours.get_node_by_index( get_thread_lid() + 1 ) : nullptr;
    next_ = next and next->get_model_id() == get_model_id() ? static_cast< Neuron* >( next ) : nullptr;
    signed_ports_ = 0;
    for ( size_t number = CELL.inhibitory_port > 0; number < min( CELL.ports.size(), size_t( 64 ) ); ++number )
    {
      const size_t p = CELL.ports[ port_of( number ) ].part;
      signed_ports_ |= std::uint64_t( memory_.flag( p, CELL.parts[ p ].is_signed ) ) << number;
    }
    if ( recorder_ )
    {
      recorder_->logger.init();
    }
  }

  Span span( const long origin, const long from, const long to )
  {
    double* const first = ring_.data();
    double* const row = first + kernel().event_delivery_manager.get_modulo( from ) * CELL.columns;
    // Waveform relaxation repeats each step, and the noise must repeat with it.
    const Dice dice { get_thread(), shares_voltage_ ? &stream_ : nullptr };
    return { origin + from, origin + to, row, first, first + ring_.size(), {}, has_partners_, not has_partners_ and not has_copies_, dice };
  }

  void run( Span& span, const long origin, const bool is_trial )
  {
    do
    {
      for ( long spikes = advance( memory_.cell(), span ); spikes > 0 and not is_trial; --spikes )
      {
        fire( span.step, origin );
      }
    } while ( span.step < span.last_step );
  }

  [[gnu::noinline]] void fire( const long step, const long origin )
  {
    set_spiketime( nest::Time::step( step ) );
    nest::SpikeEvent event;
    kernel().event_delivery_manager.send( *this, event, step - 1 - origin );
  }

  // A large network waits for memory. So each cell sends for what the next one will need, and for the one after that.
  // GCC drops the call of a function that only prefetches.
  [[gnu::always_inline]] void prefetch( const size_t row ) const
  {
    if ( const Neuron* next = next_ )
    {
      __builtin_prefetch( next->next_ );
      __builtin_prefetch( &at< char >( next->next_, &at< char >( &ring_, 0 ) - &at< char >( this, 0 ) ) );
      __builtin_prefetch( &at< char >( next->next_, &at< char >( &memory_, 0 ) - &at< char >( this, 0 ) ) );
      for ( const size_t offset : CELL.busy_lines )
      {
        __builtin_prefetch( &at< char >( next->memory_.cell(), offset ), 1 );
      }
      for ( size_t offset = 0; offset < 6 * 8; offset += 8 )
      {
        __builtin_prefetch( next->ring_.data() + row * CELL.columns + offset, 1 );
      }
    }
  }

  [[gnu::always_inline]] void prefetch_slots( const long from, const long to ) const
  {
    for ( long lag = from; lag < to; ++lag )
    {
      for ( const Queued& each : queues_[ kernel().event_delivery_manager.get_modulo( lag ) ] )
      {
        const size_t p = CELL.ports[ port_of( each.rport ) ].part, bytes = CELL.parts[ p ].slot_bytes;
        const char* slot = &at< char >( at< Chain >( memory_.part( p ), 0 ).slots, ( each.rport / PORTS - 1 ) * bytes );
        __builtin_prefetch( slot, 1 );
        __builtin_prefetch( slot + bytes - 1, 1 );
      }
    }
  }

  void find_arrivals( std::vector< Queued >& due, const bool is_trial )
  {
    arrivals_.clear();
    for ( const Queued& each : due )
    {
      Arrival arrival { port_of( each.rport ), each.rport, nullptr, 0, each.weight, each.count, each.released, each.is_evoked };
      if ( each.sender )
      {
        each.sender->deliver( each.ticket, arrival, is_trial );
        check_input( each.rport, arrival.weight, false );
      }
      const size_t p = CELL.ports[ arrival.port ].part;
      const auto place = each.rport >= PORTS ? memory_.place( p, each.rport / PORTS - 1 ) : Memory::Place { 1 };
      if ( place.port )
      {
        arrival.part = memory_.part( p, place.copy );
        arrival.slot = place.index;
        arrivals_.push_back( arrival );
      }
    }
    if ( not is_trial )
    {
      queued_ -= due.size();
      due.clear();
    }
  }

  void take_one_step( const long origin, const long lag, const bool is_trial )
  {
    for ( size_t number = 0; number < heard_.size(); ++number )
    {
      const Port& port = CELL.ports[ number ];
      for ( size_t k = 0; k < heard_[ number ].size(); ++k )
      {
        const Heard& heard = heard_[ number ][ k ];
        if ( const auto place = memory_.place( port.part, k ); place.port and not heard.means.empty() )
        {
          at< double >( memory_.slot( port.part, place ), port.partner_v ) = heard.means[ lag ];
          at< double >( memory_.slot( port.part, place ), port.partner_weight ) = heard.weight;
        }
      }
    }
    Span one = span( origin, lag, lag + 1 );
    if ( queued_ )
    {
      find_arrivals( queues_[ kernel().event_delivery_manager.get_modulo( lag ) ], is_trial );
      one.arrivals = { arrivals_.data(), arrivals_.data() + arrivals_.size() };
      one.is_plain = false;
    }
    run( one, origin, is_trial );
    if ( history_ and not is_trial )
    {
      remember( one.arrivals, origin + lag + 1 );
    }
  }

  void remember( const Range< Arrival > arrivals, const long step )
  {
    for ( const Arrival& each : arrivals )
    {
      const Port& port = CELL.ports[ each.port ];
      for ( long k = 0; k < each.count and each.is_evoked and port.slot_w != ABSENT; ++k )
      {
        const void* slot = &at< char >( at< Chain >( each.part, 0 ).slots, each.slot * CELL.parts[ port.part ].slot_bytes );
        history_->t.push_back( step * resolution() );
        history_->receptor.push_back( each.rport );
        history_->w.push_back( std::isnan( each.learned ) ? at< double >( slot, port.slot_w ) : each.learned );
      }
    }
  }

  void update( const nest::Time& slice, const long from, const long to ) override
  {
    const long origin = slice.get_steps();
    prefetch( kernel().event_delivery_manager.get_modulo( from ) );
    if ( agenda_ )
    {
      agenda_->run( *this, origin + from + 1, origin + to );
    }
    if ( not( queued_ or recorder_ or has_partners_ or shares_voltage_ ) )
    {
      Span all = span( origin, from, to );
      return run( all, origin, false );
    }
    if ( queued_ )
    {
      prefetch_slots( from, to );
    }
    begin_sharing();
    for ( long lag = from; lag < to; ++lag )
    {
      take_one_step( origin, lag, false );
      if ( recorder_ )
      {
        recorder_->logger.record_data( origin + lag );
      }
    }
    if ( shares_voltage_ )
    {
      // The first guess for the next interval, and all that partners get without waveform relaxation.
      sent_.assign( sent_.size(), at< double >( memory_.cell(), CELL.v_now ) );
      send_voltage();
      sent_.assign( sent_.size(), HUGE_VAL );
    }
    if ( to == kernel().connection_manager.get_min_delay() )
    {
      for ( auto& port : heard_ )
      {
        std::for_each( port.begin(), port.end(), []( Heard& heard ) { heard.weight = 0; } );
      }
    }
  }

  void begin_sharing()
  {
    if ( shares_voltage_ and sent_.empty() )
    {
      sent_.assign( kernel().connection_manager.get_min_delay(), HUGE_VAL );
      // Without a draw, so that a junction leaves the rest of the network's random numbers as they were.
      Dictionary status;
      kernel().random_manager.get_status( status );
      stream_ = status.get< long >( nest::names::rng_seed ) * 0xd1342543de82ef95 + get_node_id() * 0xaf251af3b0f025b5;
    }
  }

  bool wfr_update( const nest::Time& slice, const long from, const long to ) override
  {
    if ( not any_shares_voltage or not shares_voltage_ )
    {
      return true;
    }
    begin_sharing();
    *( before_trial_ ? before_trial_ : before_trial_ = std::make_unique< Memory >() ) = memory_;
    const auto ring = ring_;
    const auto stream = stream_;
    const double tolerance = kernel().simulation_manager.get_wfr_tol();
    bool is_settled = true;
    for ( long lag = from; lag < to; ++lag )
    {
      take_one_step( slice.get_steps(), lag, true );
      const double mean = at< double >( memory_.cell(), CELL.v_mean );
      is_settled = is_settled and std::abs( mean - sent_[ lag ] ) <= tolerance;
      sent_[ lag ] = mean;
    }
    memory_ = *before_trial_;
    ring_ = ring;
    stream_ = stream;
    send_voltage();
    return is_settled;
  }

  // What every step reads comes first, to share few cache lines.
  std::vector< double > ring_;  // A row for each step: the injected current, then the sum at each port.
  std::uint64_t signed_ports_ = 0;  // Bits for those where a negative weight needs no second look.
  std::unique_ptr< Agenda > agenda_;
  std::unique_ptr< Recorder > recorder_;
  std::uint32_t queued_ = 0;
  bool shares_voltage_ = false, has_partners_ = false, has_copies_ = false, has_run_ = false;
  std::vector< std::vector< Queued > > queues_;  // For each row, the spikes that cannot be summed.
  const Neuron* next_ = nullptr;
  Memory memory_;
  std::vector< Arrival > arrivals_;
  std::vector< std::vector< Heard > > heard_;  // By port and slot.
  std::vector< double > sent_;
  std::optional< History > history_;
  std::unique_ptr< Memory > before_trial_;
  std::uint64_t stream_ = 0;
};
}

const char* model_name()
{
  return CELL.name;
}

void register_model()
{
  nest::register_node_model< Neuron >( CELL.name );
}
}
