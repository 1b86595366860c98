// The NEST node that runs any translated cell.
#include "cell_status.h"

#include <atomic>
#include <optional>

#include "census.h"
#include "fading_slots.h"
#include "partners.h"
#include "spike_queue.h"

#include "recordables_map.h"
#include "universal_data_logger_impl.h"

namespace pysyn
{
namespace
{
using nest::kernel;

// Added to a receptor_type, it asks for a slot on a port that would give none.
constexpr size_t ASK_FOR_SLOT = 128;

// What a rule in the cell holds for a connection whose weight it has not been told.
constexpr double UNKNOWN_WEIGHT = 1e300;

// NEST asks every cell for a trial run in every interval. Mostly this can answer, without a look at the cell.
std::atomic< bool > any_shares_voltage = false;

class Neuron final : public Cell
{
public:
  Neuron() { set_node_uses_wfr( kernel().simulation_manager.use_wfr() ); }

  Neuron( const Neuron& other )
    : Cell( other )
    , shares_voltage_( other.always_shares_ )
    , memory_( other.memory_ )
    , always_shares_( other.always_shares_ )
    , lists_all_slots_( other.lists_all_slots_ )
    , given_states_( other.given_states_ )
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
    const Port& port = CELL.ports[ port_of( receptor ) ];
    // The rport of an existing connection shares its slot.
    const bool shares_slot = receptor >= PORTS;
    if ( ( port.kind != Port::SUMMED and port.kind != Port::SLOTS )
      or ( shares_slot and memory_.slots( port.part ).use( slot_number( receptor ) ) != SlotTable::CONNECTED ) )
    {
      throw nest::UnknownReceptorType( receptor, get_name() );
    }
    const bool gets_slot = not shares_slot and ( port.kind == Port::SLOTS or receptor >= ASK_FOR_SLOT );
    return counted( gets_slot ? add_slot( port_of( receptor ) ) : receptor );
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
      refuse(
        "receptor_type", receptor, "that a receptor with slots needs the state spike_release to take a release model" );
    }
  }

  [[gnu::flatten]] void handle( nest::SpikeEvent& event ) override
  {
    const size_t rport = event.get_rport();
    if ( rport >= 64 or ( event.get_weight() < 0 and not( signed_ports_ >> rport & 1 ) ) )
    {
      return handle_rarer( event );
    }
    add_to_ring(
      event, CELL.ports[ rport ? rport : CELL.default_port ], event.get_weight() * event.get_multiplicity() );
  }

  void expect( const nest::SpikeEvent& event, TimedSender& sender, size_t ticket ) override
  {
    queue( event, &sender, ticket );
  }

  Agenda& agenda() override
  {
    if ( not agenda_ )
    {
      agenda_ = std::make_unique< Agenda >();
    }
    return *agenda_;
  }

  size_t handles_test_event( nest::CurrentEvent&, size_t receptor ) override
  {
    require_port_zero( receptor );
    return counted( 0 );
  }

  void handle( nest::CurrentEvent& event ) override
  {
    ring_[ row( event ) * CELL.columns ] += event.get_weight() * event.get_current();
  }

  // ---- Weights that a rule in the cell holds

  double learned_weight( size_t rport ) const override
  {
    const Port& port = CELL.ports[ port_of( rport ) ];
    if ( port.slot_w == ABSENT or not memory_.slots( port.part ).has_state( slot_number( rport ) ) )
    {
      return NAN;
    }
    const double weight = at< double >( memory_.slot( port.part, slot_number( rport ) ), port.slot_w );
    return weight == UNKNOWN_WEIGHT ? NAN : weight;
  }

  [[gnu::cold]] void set_learned_weight( size_t rport, double weight ) override
  {
    const size_t p = part_of( rport ), number = slot_number( rport );
    const void* rule = memory_.part( p, memory_.slots( p ).place( number ).copy );
    const Field *lowest = field_of( p, "w_min" ), *highest = field_of( p, "w_max" );
    if ( not std::isfinite( weight ) or ( lowest and weight < load( *lowest, rule ) )
      or ( highest and weight > load( *highest, rule ) ) )
    {
      refuse( "weight", weight, "w >= w_min and w <= w_max" );
    }
    at< double >( memory_.slot( p, number ), CELL.ports[ rport % PORTS ].slot_w ) = weight;
  }

  void log_on_arrival( const nest::WeightRecorderEvent& entry, size_t rport ) override
  {
    const long step = entry.get_stamp().get_steps() + entry.get_delay_steps() - 1;
    unlogged_.push_back( { step, rport, latest_release_, entry } );
  }

  // ---- Connections that are gone

  bool has_slots() const override { return memory_.has_slots(); }

  [[gnu::cold]] void keep_only( const std::vector< size_t >& rports ) override
  {
    std::vector< size_t > fading, silent;
    for ( const size_t rport : slots_other_than( rports ) )
    {
      if ( CELL.ports[ rport % PORTS ].kind == Port::VOLTAGE )
      {
        partners_.remove( rport );
      }
      if ( not memory_.slots( part_of( rport ) ).has_state( slot_number( rport ) ) )
      {
        memory_.set_use( rport, SlotTable::FREE );
        continue;
      }
      memory_.set_use( rport, SlotTable::FADING );
      ( CELL.ports[ rport % PORTS ].kind == Port::VOLTAGE ? silent : fading ).push_back( rport );
    }
    if ( not silent.empty() )
    {
      Memory rest = memory_.settled();
      rest.free_slots( silent );
      memory_ = std::move( rest );
    }
    if ( not fading.empty() )
    {
      fading_.add( fading, last_arrival_ );
    }
    // A number that is free may be given to another connection.
    const auto has_lost_slot = [ this ]( const size_t rport )
    { return rport >= PORTS and not memory_.slots( part_of( rport ) ).has_state( slot_number( rport ) ); };
    queue_.cancel_if( has_lost_slot, kernel().simulation_manager.get_time().get_steps() );
    if ( has_partners_ and partners_.empty() )
    {
      lose_last_partner();
    }
    shares_voltage_ = always_shares_ or has_partners_;
    is_rewired_ = true;
  }

  // Structural plasticity calls this as it makes or removes a connection, in the middle of a run.
  void connect_synaptic_element( std::string name, int change ) override
  {
    Cell::connect_synaptic_element( name, change );
    is_rewired_ = true;
  }

  // ---- Recording

  size_t handles_test_event( nest::DataLoggingRequest& request, size_t receptor ) override
  {
    require_port_zero( receptor );
    if ( not recorder_ )
    {
      recorder_ = std::make_unique< Recorder >( *this );
      for ( size_t k = 0; k < recordables().size(); ++k )
      {
        recorder_->map.insert( recordables()[ k ].second->name, DataAccessFunctor( *this, k ) );
      }
    }
    return counted( recorder_->logger.connect_logging_device( request, recorder_->map ) );
  }

  void handle( nest::DataLoggingRequest& request ) override { recorder_->logger.handle( request ); }

  double get_state_element( size_t k ) const
  {
    return memory_.value( recordables()[ k ].first, *recordables()[ k ].second );
  }

  // ---- Other cells' voltages

  void sends_secondary_event( nest::GapJunctionEvent& ) override {}
  void sends_secondary_event( nest::InstantaneousRateConnectionEvent& ) override {}

  size_t handles_test_event( nest::GapJunctionEvent&, size_t receptor ) override { return add_partner( receptor ); }

  size_t handles_test_event( nest::InstantaneousRateConnectionEvent&, size_t receptor ) override
  {
    always_shares_ = true;  // Unlike a gap junction, this has no way back whose removal the cell would see.
    return add_partner( receptor );
  }

  void handle( nest::GapJunctionEvent& event ) override
  {
    check_input( event.get_rport(), event.get_weight(), false );
    partners_.hear( event, kernel().simulation_manager.get_wfr_interpolation_order() + 1 );
  }

  void handle( nest::InstantaneousRateConnectionEvent& event ) override
  {
    check_input( event.get_rport(), event.get_weight(), false );
    partners_.hear( event, 1 );
  }

  // ---- Status

  [[gnu::cold]] void get_status( Dictionary& d ) const override
  {
    notice_removals();
    ArchivingNode::get_status( d );
    describe( memory_.settled(), d, lists_all_slots_ );
    Dictionary ports;
    for ( size_t number = 1; number < CELL.ports.size(); ++number )
    {
      // The teacher is kept apart, so that a tool which picks a receptor by itself never picks it.
      if ( number != CELL.teacher )
      {
        write( ports, CELL.ports[ number ].name, WHOLE, number );
      }
    }
    std::vector< std::string > names;
    for ( const auto& [ p, field ] : recordables() )
    {
      names.insert( std::lower_bound( names.begin(), names.end(), field->name ), field->name );
    }
    put( d, "receptor_types", ports );
    put( d, "recordables", names );
    write( d, "teacher_port", WHOLE, CELL.teacher );
    write( d, "list_slot_states", FLAG, lists_all_slots_ );
    write( d, "shares_voltage", FLAG, shares_voltage_ );
    if ( has_rule() )
    {
      write( d, "record_history", FLAG, history_.has_value() );
    }
    if ( history_ )
    {
      put( d, "history_t", history_->t );
      put( d, "history_receptor", history_->receptor );
      put( d, "history_w", history_->w );
    }
  }

  [[gnu::cold]] void set_status( const Dictionary& d ) override
  {
    read_only( d, "teacher_port", CELL.teacher );
    Change change( memory_, given_states_, d, *this, has_run_ );
    const bool shares = read_flag( d, "shares_voltage", always_shares_ );
    const bool lists_all = read_flag( d, "list_slot_states", lists_all_slots_ );
    const bool records = has_rule() and read_flag( d, "record_history", history_.has_value() );
    if ( read_flag( d, "ignore_and_spike", false ) )
    {
      refuse( "ignore_and_spike", true, "that it is false; the teacher_port makes this cell fire" );
    }
    ArchivingNode::set_status( d );
    lists_all_slots_ = lists_all;
    always_shares_ = shares;
    shares_voltage_ = always_shares_ or has_partners_;
    any_shares_voltage = any_shares_voltage or shares_voltage_;
    memory_ = change.memory;
    given_states_ = change.given_states;
    has_copies_ = memory_.has_copies();
    signed_ports_ = 0;
    if ( not records )
    {
      history_.reset();
    }
    else if ( not history_ )
    {
      history_ = History();
    }
  }

private:
  using DataAccessFunctor = nest::DataAccessFunctor< Neuron >;

  struct Recorder
  {
    explicit Recorder( Neuron& host )
      : logger( host )
    {
    }

    nest::DynamicRecordablesMap< Neuron > map;
    nest::DynamicUniversalDataLogger< Neuron > logger;
  };

  // A spike on its way to a rule in the cell, whose connection has a weight_recorder.
  struct Unlogged
  {
    long step;
    size_t rport;
    double released;
    nest::WeightRecorderEvent entry;
  };

  // Of the spikes that reached a rule in the cell.
  struct History
  {
    std::vector< double > t, receptor, w;
  };

  static const std::vector< std::pair< size_t, const Field* > >& recordables()
  {
    static const auto all = []
    {
      std::vector< std::pair< size_t, const Field* > > fields;
      for ( size_t p = 0; p < CELL.parts.size(); ++p )
      {
        for ( const Field& field : CELL.parts[ p ].fields )
        {
          if ( field.role != PARAMETER and field.role != SLOT and field.type == REAL )
          {
            fields.emplace_back( p, &field );
          }
        }
      }
      return fields;
    }();
    return all;
  }

  static bool has_rule()
  {
    return std::any_of(
      CELL.ports.begin(), CELL.ports.end(), []( const Port& port ) { return port.slot_w != ABSENT; } );
  }

  static bool read_flag( const Dictionary& d, const char* name, long value )
  {
    if ( d.known( name ) )
    {
      read( d, name, { name, PARAMETER, FLAG, 0 }, &value );
    }
    return value;
  }

  static size_t port_of( size_t receptor )
  {
    const size_t number = receptor ? receptor % ASK_FOR_SLOT : CELL.default_port;
    return number < CELL.ports.size() ? number : 0;
  }

  void require_port_zero( size_t receptor ) const
  {
    if ( receptor != 0 )
    {
      throw nest::UnknownReceptorType( receptor, get_name() );
    }
  }

  // Every new connection passes through here, with the rport that it gets.
  size_t counted( size_t rport )
  {
    ++expected_inputs;
    Census::of( get_thread() ).expect_one_more();
    return rport;
  }

  size_t add_slot( size_t port )
  {
    const SlotTable& slots = memory_.slots( CELL.ports[ port ].part );
    if ( slots.connected() >= MAX_SLOTS )
    {
      notice_removals();
    }
    if ( slots.connected() >= MAX_SLOTS )
    {
      refuse( "the in-degree of one receptor", slots.connected() + 1, "that it is at most 100000" );
    }
    is_rewired_ = true;
    return memory_.add_slot( port );
  }

  // The model skips the steps of junctions and graded receptors from now on, so they must not keep a conductance.
  void lose_last_partner()
  {
    has_partners_ = false;
    for ( const Port& port : CELL.ports )
    {
      if ( port.kind == Port::VOLTAGE )
      {
        CELL.parts[ port.part ].start( memory_.cell(), memory_.part( port.part ) );
      }
    }
  }

  void notice_removals() const
  {
    if ( memory_.has_slots() )
    {
      Census::of( get_thread() ).take_if_due( get_thread() );
    }
  }

  // The rports of the slots that had a connection until now, and are not among these.
  std::vector< size_t > slots_other_than( const std::vector< size_t >& rports ) const
  {
    std::vector< size_t > others;
    for ( size_t p = 0; p < CELL.parts.size(); ++p )
    {
      const SlotTable& slots = memory_.slots( p );
      Bytes is_listed( slots.size() );
      for ( const size_t rport : rports )
      {
        if ( rport >= PORTS and part_of( rport ) == p and slot_number( rport ) < slots.size() )
        {
          is_listed[ slot_number( rport ) ] = true;
        }
      }
      for ( size_t number = 0; number < slots.size(); ++number )
      {
        const SlotTable::Use use = slots.use( number );
        if ( not is_listed[ number ] and ( use == SlotTable::CONNECTED or use == SlotTable::SILENCED ) )
        {
          others.push_back( rport_of( slots.port( number ), number ) );
        }
      }
    }
    return others;
  }

  [[gnu::noinline]] void follow_rewiring( const long step )
  {
    notice_removals();
    fading_.free_the_silent( memory_, step, get_thread() );
    memory_.derive();
    has_copies_ = memory_.has_copies();
    is_rewired_ = false;
    has_fading_slots_ = not fading_.empty();
  }

  static size_t row( const nest::Event& event )
  {
    return kernel().event_delivery_manager.get_modulo(
      event.get_rel_delivery_steps( kernel().simulation_manager.get_slice_origin() ) );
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
      queue( event, nullptr, 0 );
      return correct_for_recorder( event );
    }
    const bool is_flipped = weight < 0 and rport == 0 and CELL.inhibitory_port;
    add_to_ring(
      event, CELL.ports[ is_flipped ? CELL.inhibitory_port : port_of( rport ) ], is_flipped ? -weight : weight );
  }

  void add_to_ring( const nest::SpikeEvent& event, const Port& port, const double weight )
  {
    double* const sums = &ring_[ row( event ) * CELL.columns ];
    sums[ port.column ] += weight;
    if ( port.count_column )
    {
      sums[ port.count_column ] += 1;
    }
  }

  void queue( const nest::SpikeEvent& event, TimedSender* sender, size_t ticket )
  {
    const nest::Time& origin = kernel().simulation_manager.get_slice_origin();
    const long lag = event.get_rel_delivery_steps( origin ), step = origin.get_steps() + lag;
    last_arrival_ = max( last_arrival_, step );
    queue_.add( lag, step, event.get_rport(), event.get_weight(),
      { double( event.get_multiplicity() ), released, is_evoked, sender, ticket } );
  }

  // NEST logs an event after its target has had it, with any synapse model. So a weight_recorder shows this port,
  // and this weight unless the connection knows of log_on_arrival.
  void correct_for_recorder( nest::SpikeEvent& event )
  {
    if ( typeid( event ) != typeid( nest::SpikeEvent ) )
    {
      return;  // A generator may hand this same event over again, and NEST logs none of its kind.
    }
    const size_t rport = event.get_rport();
    event.set_rport( rport % PORTS );
    if ( CELL.ports[ rport % PORTS ].slot_w == ABSENT )
    {
      return;
    }
    latest_release_ = released;
    if ( const double learned = learned_weight( rport ); not std::isnan( learned ) )
    {
      event.set_weight( learned );
    }
    else
    {
      warn_of_stale_weights();
    }
  }

  // pysyn.nest.connect tells the cell each weight from the start, so only nest.Connect leads here.
  [[gnu::noinline]] static void warn_of_stale_weights()
  {
    static std::atomic< size_t > warned_kernel = 0;
    if ( const size_t identity = kernel().get_fingerprint(); warned_kernel.exchange( identity ) != identity )
    {
      LOG( nest::VerbosityLevel::WARNING, CELL.name,
        "This rule lives in the cell. If nest.Connect made its connections with one of NEST's own synapse models, "
        "nest.GetConnections may show the weights that they were made with. Use pysyn.nest.connect, or read slot_w." );
    }
  }

  size_t add_partner( size_t receptor )
  {
    for ( size_t number = 1; number < CELL.ports.size(); ++number )
    {
      const bool is_meant = receptor == 0 or receptor == number or receptor == number + ASK_FOR_SLOT;
      if ( CELL.ports[ number ].kind == Port::VOLTAGE and is_meant )
      {
        const size_t rport = add_slot( number );
        partners_.add( rport );
        any_shares_voltage = shares_voltage_ = has_partners_ = true;
        return counted( rport );
      }
    }
    throw nest::UnknownReceptorType( receptor, get_name() );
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
    follow_rewiring( kernel().simulation_manager.get_time().get_steps() );
    if ( shares_voltage_ )
    {
      any_shares_voltage = true;
    }
    const auto& neighbours = kernel().node_manager.get_local_nodes( get_thread() );
    nest::Node* next =
      get_thread_lid() + 1 < neighbours.size() ? neighbours.get_node_by_index( get_thread_lid() + 1 ) : nullptr;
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
    return { origin + from, origin + to, row, first, first + ring_.size(), {}, has_partners_,
      not has_partners_ and not has_copies_, dice };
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
      if ( const Neuron* after_next = next->next_ )
      {
        __builtin_prefetch( after_next );
        __builtin_prefetch( &after_next->ring_ );
        __builtin_prefetch( &after_next->memory_ );
      }
      for ( const size_t offset : CELL.busy_lines )
      {
        prefetch_at( next->memory_.cell(), offset );
      }
      for ( size_t line = 0; line < 6; ++line )
      {
        prefetch_at( next->ring_.data(), row * CELL.columns * sizeof( double ) + 64 * line );
      }
    }
  }

  // A slot's number is its index unless slots have moved, and then this fetches the wrong one, which does no harm.
  [[gnu::always_inline]] void prefetch_slot( const size_t rport ) const
  {
    const size_t p = CELL.ports[ port_of( rport ) ].part, bytes = CELL.parts[ p ].slot_bytes;
    if ( const void* slots = at< Chain >( memory_.part( p ), 0 ).slots; slots and rport >= PORTS )
    {
      prefetch_at( slots, slot_number( rport ) * bytes );
      prefetch_at( slots, slot_number( rport ) * bytes + bytes - 1 );
    }
  }

  // In a list that the cells of a thread share, so that it stays in the cache.
  [[gnu::flatten]] Range< Arrival > arrivals_in( const std::uint32_t step, const bool is_trial )
  {
    struct alignas( 64 ) List : std::vector< Arrival >
    {
    };
    static List lists[ nest::MAX_TID + 1 ];
    List& arrivals = lists[ get_thread() ];
    arrivals.clear();
    const SpikeQueue::Details usual, *next_details = queue_.present().details.data();
    for ( const auto& spike : queue_.present().spikes )
    {
      const SpikeQueue::Details& details = spike.has_details() ? *next_details++ : usual;
      if ( spike.step != step )
      {
        continue;
      }
      const size_t rport = spike.rport(), port = port_of( rport ), p = CELL.ports[ port ].part;
      Arrival arrival { port, rport, memory_.part( p ), 0, spike.weight, details.count, details.released,
        details.is_evoked };
      if ( details.sender )
      {
        ask_sender( details, arrival, is_trial );
      }
      if ( rport >= PORTS )
      {
        if ( not memory_.slots( p ).has_state( slot_number( rport ) ) )
        {
          continue;
        }
        const auto [ copy, index ] = memory_.slots( p ).place( slot_number( rport ) );
        arrival.part = memory_.part( p, copy );
        arrival.slot = index;
      }
      arrivals.push_back( arrival );
    }
    return { arrivals.data(), arrivals.data() + arrivals.size() };
  }

  [[gnu::noinline]] void ask_sender( const SpikeQueue::Details& details, Arrival& arrival, const bool is_trial ) const
  {
    details.sender->deliver( details.ticket, arrival, is_trial );
    check_input( arrival.rport, arrival.weight, false );
  }

  void take_one_step( const long origin, const long lag, const bool is_trial )
  {
    if ( has_partners_ )
    {
      partners_.fill_slots( memory_, lag );
    }
    Span one = span( origin, lag, lag + 1 );
    if ( not queue_.empty() )
    {
      one.arrivals = arrivals_in( origin + lag, is_trial );
      one.is_plain = false;
    }
    run( one, origin, is_trial );
    if ( history_ and not is_trial )
    {
      remember( one.arrivals, origin + lag + 1 );
    }
    if ( not unlogged_.empty() and not is_trial )
    {
      log_arrivals( origin + lag );
    }
  }

  void log_arrivals( const long step )
  {
    for ( Unlogged& spike : unlogged_ )
    {
      if ( spike.step == step and not std::isnan( learned_weight( spike.rport ) ) )
      {
        spike.entry.set_weight( learned_weight( spike.rport ) * spike.released );
        spike.entry();
      }
    }
    std::erase_if( unlogged_, [ step ]( const Unlogged& spike ) { return spike.step <= step; } );
  }

  void remember( const Range< Arrival > arrivals, const long step )
  {
    for ( const Arrival& spike : arrivals )
    {
      const Port& port = CELL.ports[ spike.port ];
      for ( long k = 0; k < spike.count and spike.is_evoked and port.slot_w != ABSENT; ++k )
      {
        const void* slot =
          &at< char >( at< Chain >( spike.part, 0 ).slots, spike.slot * CELL.parts[ port.part ].slot_bytes );
        history_->t.push_back( step * resolution() );
        history_->receptor.push_back( spike.rport );
        history_->w.push_back( std::isnan( spike.learned ) ? at< double >( slot, port.slot_w ) : spike.learned );
      }
    }
  }

  [[gnu::noinline]] void wake_senders( const long first_step, const long last_step )
  {
    agenda_->run( *this, first_step, last_step );
  }

  [[gnu::flatten]] void update( const nest::Time& slice, const long from, const long to ) override
  {
    const long origin = slice.get_steps();
    prefetch( kernel().event_delivery_manager.get_modulo( from ) );
    if ( is_rewired_ or ( has_fading_slots_ and from == 0 and fading_.is_due( origin ) ) )
    {
      follow_rewiring( origin + from );
    }
    if ( agenda_ )
    {
      wake_senders( origin + from + 1, origin + to );
    }
    if ( queue_.empty() and not recorder_ and not shares_voltage_ )
    {
      Span all = span( origin, from, to );
      return run( all, origin, false );
    }
    update_step_by_step( origin, from, to );
  }

  [[gnu::noinline]] void update_step_by_step( const long origin, const long from, const long to )
  {
    queue_.begin_interval();
    for ( const auto& spike : queue_.present().spikes )
    {
      prefetch_slot( spike.rport() );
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
      tried_.assign( tried_.size(), at< double >( memory_.cell(), CELL.v_now ) );
      send_voltage( *this, tried_ );
      has_tried_ = false;
    }
    if ( to == kernel().connection_manager.get_min_delay() )
    {
      partners_.end_interval();
      queue_.end_interval();
    }
  }

  void begin_sharing()
  {
    if ( shares_voltage_ and tried_.empty() )
    {
      tried_.assign( kernel().connection_manager.get_min_delay(), at< double >( memory_.cell(), CELL.v_now ) );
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
    queue_.begin_interval();
    if ( not before_trial_ )
    {
      before_trial_ = std::make_unique< Memory >();
    }
    *before_trial_ = memory_;
    const auto ring = ring_;
    const auto stream = stream_;
    const double tolerance = kernel().simulation_manager.get_wfr_tol();
    bool is_settled = has_tried_;
    for ( long lag = from; lag < to; ++lag )
    {
      take_one_step( slice.get_steps(), lag, true );
      const double mean = at< double >( memory_.cell(), CELL.v_mean );
      is_settled = is_settled and std::abs( mean - tried_[ lag ] ) <= tolerance;
      tried_[ lag ] = mean;
    }
    memory_ = *before_trial_;
    ring_ = ring;
    stream_ = stream;
    has_tried_ = true;
    send_voltage( *this, tried_ );
    return is_settled;
  }

  // What every step reads comes first, to share few cache lines.
  std::vector< double > ring_;  // A row for each step: the injected current, then the sum at each port.
  std::uint64_t signed_ports_ = 0;  // Bits for those where a negative weight needs no second look.
  std::unique_ptr< Agenda > agenda_;
  std::unique_ptr< Recorder > recorder_;
  const Neuron* next_ = nullptr;
  bool shares_voltage_ = false, has_partners_ = false, has_copies_ = false;
  bool is_rewired_ = false, has_fading_slots_ = false;
  long last_arrival_ = std::numeric_limits< int >::min();  // The step of the latest spike that was queued.
  SpikeQueue queue_;
  Memory memory_;

  bool has_run_ = false, always_shares_ = false, lists_all_slots_ = false, has_tried_ = false;
  std::vector< const Field* > given_states_;
  std::vector< Unlogged > unlogged_;
  double latest_release_ = 1;
  FadingSlots fading_;
  Partners partners_;
  std::vector< double > tried_;  // The mean voltage over each step in the latest trial of waveform relaxation.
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
