// One connection of a translated synapse model, and how its state moves on in time.
#include <deque>
#include <map>
#include <memory>

#include "runtime.h"

#include "connection.h"
#include "transmitter.h"

namespace pysyn
{
namespace
{
using nest::kernel;

// ms. A postsynaptic or modulator spike this close to a presynaptic one coincides with it.
constexpr double TIE = 1e-5;

struct Extras;

// What every model can be told besides its own parameters, which follow it in memory.
struct Settings
{
  double sign = 1, dendritic_fraction = 1, mini_rate = 0, mini_start = 0;
  long synapse_label = nest::UNLABELED_CONNECTION, record_history = 0, mini_source = 0, modulator = 0;

  bool needs_extras() const { return record_history or mini_rate > 0 or dendritic_fraction < 1; }
};

// Connections with equal values point to one block, which keeps each smaller than a built-in synapse.
struct Block
{
  bool is_shared = true;
  Extras* extras = nullptr;
  Settings settings;

  static size_t bytes() { return sizeof( Block ) + SYNAPSE.parameter_bytes; }
  void* parameters() { return this + 1; }

  bool equals( const Block& other ) const
  {
    return not std::memcmp( &settings, &other.settings, sizeof( Settings ) + SYNAPSE.parameter_bytes );
  }
};

// It follows the state of a model that learns.
struct Clock
{
  double t_last;  // The state holds for this time at the synapse.
  double heard;  // Postsynaptic spikes up to this time have been seen, whatever the delay was then.
  std::uint64_t stream;  // Only a noisy model has room for it.
};

// The model's state follows it in memory.
struct Link
{
  nest::Node* target = nullptr;
  Block* block = nullptr;
  nest::SynIdDelay place { 1.0 };
  std::uint32_t rport : 31 = 0, has_slot : 1 = false;

  static size_t bytes()
  {
    return sizeof( Link ) + SYNAPSE.state_bytes + SYNAPSE.learns * ( 2 + SYNAPSE.is_noisy ) * sizeof( double );
  }

  void* state() { return this + 1; }
  double& weight() { return at< double >( state(), 0 ); }
  Clock& clock() { return at< Clock >( state(), SYNAPSE.state_bytes ); }
  double dendritic_delay() const { return place.get_delay_ms() * block->settings.dendritic_fraction; }
  size_t thread() const { return target->get_thread(); }
};

// A link or block, with what follows it, to work on.
template < class Head >
struct Draft
{
  explicit Draft( const Head& original )
    : bytes(
      reinterpret_cast< const char* >( &original ), reinterpret_cast< const char* >( &original ) + Head::bytes() )
  {
  }

  Draft()
    : bytes( Head::bytes() )
  {
    new ( bytes.data() ) Head;
  }

  Head& operator*() const { return at< Head >( bytes.data(), 0 ); }
  Head* operator->() const { return &**this; }
  Bytes bytes;
};

long offset_of( Range< Field > fields, std::string_view name )
{
  for ( const Field& field : fields )
  {
    if ( field.name == name and field.type == REAL )
    {
      return field.offset;
    }
  }
  return ABSENT;
}

// Offsets of the variables that have a meaning here. They are set when the model is registered.
long RELEASED, T_PREVIOUS, SIZE, CV;

double now()
{
  return kernel().simulation_manager.get_time().get_ms();
}

// The latest time up to which NEST has surely delivered every presynaptic spike.
double horizon( const nest::Time& time = kernel().simulation_manager.get_time() )
{
  return time_at_step( time.get_steps() - ( time.get_steps() > 0 ? kernel().connection_manager.get_min_delay() : 1 ) );
}

// The spikes of one volume_transmitter, which forgets them sooner than a connection may need them.
struct Modulator
{
  nest::volume_transmitter* transmitter;
  std::vector< nest::spikecounter > spikes;

  void listen( double until )
  {
    // Whether NEST updates the transmitter before or after a cell depends on which was created first.
    const nest::Time& origin = kernel().simulation_manager.get_slice_origin();
    if ( const long lags = std::floor( ( until - TIE - origin.get_ms() ) / resolution() ); lags > 0 )
    {
      update_early( *transmitter, origin, lags );
    }
    for ( const auto& spike : transmitter->deliver_spikes() )
    {
      if ( spike.multiplicity_ > 0 and ( spikes.empty() or spike.spike_time_ > spikes.back().spike_time_ ) )
      {
        spikes.push_back( spike );
      }
    }
  }

  const nest::spikecounter* first_after( double t ) const
  {
    return std::partition_point(
      spikes.data(), spikes.data() + spikes.size(), [ t ]( auto& spike ) { return spike.spike_time_ <= t; } );
  }
};

using Modulators = std::map< long, Modulator >;

inline void pass_time_to( Link& link, const double t, Dice& dice )
{
  Clock& clock = link.clock();
  if ( t > clock.t_last )
  {
    pass_time( link.block->parameters(), link.state(), t, t - clock.t_last, dice );
    clock.t_last = t;
  }
}

// Brings a rule to time t, through the postsynaptic and modulator spikes that reach the synapse before `until`.
// A draft must leave the target's history as it found it.
//
// Spikes that coincide with a presynaptic one at `until` come after it, so a lag of 0 potentiates. A model may ask for
// the postsynaptic ones before it instead.
inline void catch_up(
  Link& link, Modulators& modulators, const double until, const double t, const bool is_draft, Dice dice )
{
  Clock& clock = link.clock();
  dice.stream = SYNAPSE.is_noisy ? &clock.stream : dice.stream;
  const nest::spikecounter *wave = nullptr, *last_wave = nullptr;
  if ( SYNAPSE.is_modulated and link.block->settings.modulator )
  {
    Modulator& modulator = modulators.at( link.block->settings.modulator );
    modulator.listen( until );
    wave = modulator.first_after( clock.t_last - TIE );
    last_wave = modulator.first_after( until - TIE );
  }
  const auto modulate_before = [ & ]( double limit )
  {
    for ( ; wave < last_wave and wave->spike_time_ < limit; ++wave )
    {
      pass_time_to( link, wave->spike_time_, dice );
      for ( long k = 0; k < wave->multiplicity_; ++k )
      {
        on_modulator_spike( link.block->parameters(), link.state(), clock.t_last, dice );
      }
    }
  };
  const double delay = link.dendritic_delay();
  const double last_fired = until - delay + ( SYNAPSE.post_acts_first ? TIE : -TIE );
  if ( last_fired > clock.heard )
  {
    std::deque< nest::histentry >::iterator spike, end;
    link.target->get_history( clock.heard, last_fired, &spike, &end );
    clock.heard = last_fired;
    for ( ; spike != end; ++spike )
    {
      spike->access_counter_ -= is_draft;
      modulate_before( spike->t_ + delay - TIE );
      pass_time_to( link, spike->t_ + delay > t - TIE ? t : spike->t_ + delay, dice );
      on_post_spike( link.block->parameters(), link.state(), clock.t_last, dice );
    }
  }
  modulate_before( HUGE_VAL );
  pass_time_to( link, t, dice );
}

// A slot takes the two factors of what is emitted apart.
struct Delivery
{
  double emitted, weight, released;
};

inline Delivery take_spike( Link& link, const double t, Dice& dice )
{
  const double emitted = on_pre_spike( link.block->parameters(), link.state(), t, dice ),
               sign = link.block->settings.sign;
  if ( not link.has_slot or RELEASED == ABSENT )
  {
    return { sign * emitted, sign * emitted, 1 };
  }
  const double released = at< double >( link.state(), RELEASED );
  return { sign * emitted,
    sign * ( emitted == link.weight() * released or released == 0 ? link.weight() : emitted / released ), released };
}

inline void address( nest::SpikeEvent& event, const Link& link )
{
  event.set_receiver( *link.target );
  event.set_delay_steps( link.place.delay );
  event.set_rport( link.rport );
}

// Gives the weight for a weight_recorder. A slot also learns of failures, since a rule in the cell sees every spike.
inline double hand_over( nest::SpikeEvent& event, const Link& link, const Delivery& delivery, const bool is_evoked )
{
  address( event, link );
  if ( not link.has_slot )
  {
    if ( delivery.emitted != 0 )
    {
      event.set_weight( delivery.emitted );
      event();
    }
    return delivery.emitted;
  }
  Cell& cell = *static_cast< Cell* >( link.target );
  cell.released = delivery.released;
  cell.is_evoked = is_evoked;
  event.set_weight( delivery.weight );
  event();  // A rule in the cell puts its learned weight into the event.
  cell.released = 1;
  cell.is_evoked = true;
  return event.get_weight() == delivery.weight ? delivery.emitted : event.get_weight() * delivery.released;
}

// With mean 1, by Marsaglia and Tsang's method.
double gamma_variate( const double cv, Dice& dice )
{
  const double shape = 1 / ( cv * cv ), centre = shape + 2. / 3;
  while ( true )
  {
    const double normal = dice.normal( 0, 1 ), cube = std::pow( 1 + normal / std::sqrt( 9 * centre ), 3 );
    if ( cube > 0 and std::log( 1 - dice.draw() ) <= normal * normal / 2 + centre * ( 1 - cube + std::log( cube ) ) )
    {
      return centre * cube * std::pow( 1 - dice.draw(), 1 / shape ) / shape;
    }
  }
}

// What a connection needs if it records, sends minis, or has an axonal delay.
//
// With an axonal delay a spike reaches the synapse after NEST has handed it over, so it waits here. At its arrival the
// cell asks what it delivers, which is worked out on a draft. The link itself follows one minimum delay behind, so
// that what users read and set holds for the same time as on any other connection.
struct Extras final : TimedSender
{
  struct Waiting
  {
    double t;
    nest::SpikeEvent event;
    Delivery delivery;
    bool has_arrived;
  };

  Link* link = nullptr;  // None once it is disconnected.
  Modulators* modulators = nullptr;
  size_t source = 0;
  std::vector< double > history_t;
  Bytes history;
  std::vector< Waiting > waiting;
  size_t first_ticket = 0, taken = 0;  // So many of the waiting spikes are part of the link's state.
  std::uint64_t stream = 0;
  Agenda* agenda = nullptr;
  double next_mini = 0;  // In steps.

  void remember( double t )
  {
    if ( link->block->settings.record_history )
    {
      history_t.push_back( t );
      history.insert(
        history.end(), &at< char >( link->state(), 0 ), &at< char >( link->state(), SYNAPSE.state_bytes ) );
    }
  }

  bool defers() const { return link->block->settings.dendritic_fraction < 1 or taken < waiting.size(); }

  void defer( const nest::SpikeEvent& event, const double t )
  {
    const double at_synapse = t + link->place.get_delay_ms() - link->dendritic_delay();
    for ( size_t k = taken; k < waiting.size(); ++k )
    {
      waiting[ k ].t = min( waiting[ k ].t, at_synapse );  // A delay that was shortened does not overtake.
    }
    waiting.push_back( { at_synapse, event, {}, false } );
    static_cast< Cell* >( link->target )->expect( event, *this, first_ticket + waiting.size() - 1 );
  }

  Delivery take( Link& on, const double t, std::uint64_t& position, const bool is_draft )
  {
    Dice dice { on.thread(), &position };
    catch_up( on, *modulators, t, t, is_draft, dice );
    return take_spike( on, t, dice );
  }

  void take_waiting( const double until )
  {
    for ( ; taken < waiting.size() and waiting[ taken ].t < until + TIE; ++taken )
    {
      waiting[ taken ].delivery = take( *link, waiting[ taken ].t, stream, false );
      remember( waiting[ taken ].t );
    }
    const auto kept =
      std::find_if( waiting.begin(), waiting.begin() + taken, []( auto& spike ) { return not spike.has_arrived; } );
    first_ticket += kept - waiting.begin();
    taken -= kept - waiting.begin();
    waiting.erase( waiting.begin(), kept );
  }

  void deliver( const size_t ticket, Arrival& arrival, const bool is_trial ) override
  {
    if ( link )
    {
      take_waiting( horizon( kernel().simulation_manager.get_slice_origin() ) );
    }
    Waiting& spike = waiting[ ticket - first_ticket ];
    if ( link )
    {
      work_out( ticket - first_ticket );
    }
    arrival.weight = spike.delivery.weight;
    arrival.released = spike.delivery.released;
    spike.has_arrived = not is_trial;
    if ( link and not is_trial )
    {
      const auto& model = kernel().model_manager.get_connection_model( link->place.syn_id, link->thread() );
      if ( auto* recorder = model.get_common_properties().get_weight_recorder() )
      {
        spike.event.set_weight( spike.delivery.emitted );
        spike.event.set_rport( link->rport % PORTS );
        log_entry( spike.event, source, *recorder )();
      }
    }
  }

  void work_out( const size_t last )
  {
    Draft< Link > draft( *link );
    std::uint64_t position = stream;
    for ( size_t k = taken; k <= last; ++k )
    {
      waiting[ k ].delivery = take( *draft, waiting[ k ].t, position, true );
    }
  }

  // Spikes that are under way still arrive, with what is known by now.
  void disconnect()
  {
    if ( not waiting.empty() )
    {
      link->block->settings.modulator = 0;
      work_out( waiting.size() - 1 );
    }
    link = nullptr;
  }

  void plan_mini( const double after )
  {
    const double rate = link->block->settings.mini_rate * resolution() / 1000;
    next_mini = rate > 0 ? after - std::log( 1 - Dice { link->thread() }.draw() ) / rate : HUGE_VAL;
    if ( next_mini < 1e15 )
    {
      agenda->add( std::floor( next_mini ) + 1, *this );
    }
  }

  void wake( nest::Node& host, const long step, const long first_step ) override
  {
    if ( not link or step != std::floor( next_mini ) + 1 )
    {
      return;  // The rate was changed.
    }
    if ( step < first_step )
    {
      return plan_mini( first_step - 1 );  // The host was frozen.
    }
    Dice dice { link->thread() };
    if ( SYNAPSE.learns )
    {
      const double known = kernel().simulation_manager.get_slice_origin().get_ms();
      take_waiting( known );
      catch_up( *link, *modulators, known + 2 * TIE, known + 2 * TIE, false, dice );
    }
    const auto parameter = [ & ]( long offset, double usual )
    { return offset == ABSENT ? usual : at< double >( link->block->parameters(), offset ); };
    const double cv = parameter( CV, 0 ), quantum = parameter( SIZE, 1 ) * ( cv > 0 ? gamma_variate( cv, dice ) : 1 );
    const double weight = link->block->settings.sign * link->weight();
    nest::SpikeEvent event;
    event.set_sender( host );
    event.set_sender_node_id( source );
    event.set_stamp( nest::Time::step( step ) );
    hand_over( event, *link, { weight * quantum, weight, quantum }, false );
    plan_mini( next_mini );
  }
};
}
}
