// The NEST synapse model, and its store of connections, that run any translated synapse. NEST's own are templates
// that take a quarter of a minute to compile for each model; these learn the size of a connection at run time.
#include "registration.h"

#include "link_status.h"
#include "numbered.h"

namespace pysyn
{
namespace
{
using Models = std::vector< nest::ConnectorModel* >;
using Connections = std::deque< nest::ConnectionID >;

class Store final : public nest::ConnectorBase, public numbered::Numbers
{
public:
  Store( nest::synindex id, std::shared_ptr< Pool > pool )
    : id_( id )
    , pool_( pool )
  {
  }

  nest::synindex get_syn_id() const override { return id_; }
  size_t size() const override { return size_; }

  void add( const Link& new_link, const Needs& needs, const size_t source )
  {
    if ( size_ == pages_.size() * PAGE )
    {
      pages_.emplace_back( new char[ PAGE * bytes_ ] );
    }
    Link& link = ( *this )[ size_++ ];
    std::memcpy( &link, &new_link, bytes_ );
    provide( link, needs, true );
    if ( link.block->extras )
    {
      link.block->extras->source = source;
    }
  }

  // ---- Spikes

  size_t send( const size_t thread, const size_t first, const Models& models, nest::Event& event ) override
  {
    if ( event.is_flush_event() )
    {
      return 0;
    }
    const double t = event.get_stamp().get_ms();
    const auto& common = models[ id_ ]->get_common_properties();
    for ( size_t place = first;; ++place )
    {
      Link& link = ( *this )[ place ];
      // A source's connections lie side by side. A prefetch past their end is harmless.
      prefetch_at( &link, 1024 );
      event.set_port( place );
      if ( not link.place.is_disabled() and transmit( link, static_cast< nest::SpikeEvent& >( event ), t, thread )
        and common.get_weight_recorder() )
      {
        send_weight_event( thread, place, event, common );
      }
      if ( not link.place.source_has_more_targets() )
      {
        return place - first + 1;
      }
    }
  }

  void send_to_all( const size_t thread, const Models&, nest::Event& event ) override
  {
    for ( size_t place = 0; place < size_ and not event.is_flush_event(); ++place )
    {
      event.set_port( place );
      if ( Link& link = ( *this )[ place ]; not link.place.is_disabled() )
      {
        transmit( link, static_cast< nest::SpikeEvent& >( event ), event.get_stamp().get_ms(), thread );
      }
    }
  }

  void send_weight_event( const size_t thread, const unsigned int place, nest::Event& event,
    const nest::CommonSynapseProperties& common ) override
  {
    const size_t source = kernel().connection_manager.get_source_node_id( thread, id_, place );
    const Link& link = ( *this )[ place ];
    log_weight( log_entry( event, source, *common.get_weight_recorder() ), *link.target, link.rport );
  }

  // Connections read the modulator's spikes when they next need them. Only to forget old ones are all visited.
  void trigger_update_weight(
    const long id, const size_t, const std::vector< nest::spikecounter >&, const double, const Models& ) override
  {
    const auto modulator = modulators_.find( id );
    if ( modulator == modulators_.end() )
    {
      return;
    }
    auto& spikes = modulator->second.spikes;
    modulator->second.listen( 0 );
    if ( spikes.size() > 4096 + 2 * size_t( kernel().connection_manager.get_min_delay() ) )
    {
      const double known = horizon( kernel().simulation_manager.get_slice_origin() );
      for ( size_t place = 0; place < size_; ++place )
      {
        if ( Link& link = ( *this )[ place ]; not link.place.is_disabled() and link.block->settings.modulator == id )
        {
          bring_to( link, known );
        }
      }
      std::erase_if( spikes, [ known ]( const auto& spike ) { return spike.spike_time_ < known - TIE; } );
    }
  }

  // ---- Status

  void get_synapse_status( const size_t, const size_t place, Dictionary& d ) const override
  {
    Link& link = ( *this )[ place ];
    if ( link.block->extras and link.block->extras->link )
    {
      link.block->extras->take_waiting( horizon() );
    }
    Draft< Link > draft( link );
    if ( SYNAPSE.learns )
    {
      catch_up( *draft, modulators_, horizon() + 2 * TIE, horizon(), true, { link.thread() } );
    }
    if ( const Cell* cell = holder_of_weight( *link.target, link.rport ) )
    {
      draft->weight() = cell->learned_weight( link.rport );
    }
    describe( d, *draft );
    d[ nest::names::rport ] = long( link.rport );
    d[ nest::names::target ] = long( link.target->get_node_id() );
  }

  void set_synapse_status( const size_t place, const Dictionary& d, nest::ConnectorModel& ) override
  {
    Link& link = ( *this )[ place ];
    if ( SYNAPSE.learns )
    {
      bring_to( link, horizon() );  // What has happened so far must happen to the old values.
      const double given = d.known( "t_last" ) ? number( d, "t_last" ) : 0;
      if ( given != 0 and std::abs( given - link.clock().t_last ) > 3 * TIE )
      {
        refuse( "t_last", given, "that a connection keeps its own clock" );
      }
    }
    // Work on drafts, so that a refused value changes nothing.
    Draft< Link > draft( link );
    Draft< Block > block( *link.block );
    draft->block = &*block;
    const bool has_parameters = read_values( d, *draft, *block ) and not block->equals( *link.block );
    const Needs needs( *draft, *link.target, link.rport );
    if ( d.known( nest::names::delay ) )
    {
      kernel().connection_manager.get_delay_checker().assert_valid_delay_ms( number( d, nest::names::delay ) );
      draft->place.set_delay_ms( number( d, nest::names::delay ) );
    }
    if ( Cell* cell = holder_of_weight( *link.target, link.rport ); cell and ( d.known( "weight" ) or d.known( "w" ) ) )
    {
      cell->set_learned_weight( link.rport, std::exchange( draft->weight(), link.weight() ) );
    }
    const Settings before = link.block->settings, after = block->settings;
    if ( has_parameters and not link.block->is_shared )
    {
      std::memcpy( link.block, &*block, Block::bytes() );
    }
    draft->block = has_parameters and link.block->is_shared ? pool_->share( *block ) : link.block;
    std::memcpy( &link, &*draft, bytes_ );
    provide( link, needs,
      before.mini_rate != after.mini_rate or before.mini_start != after.mini_start
        or before.mini_source != after.mini_source );
  }

  // ---- Finding connections

  void get_connection( const size_t source, const size_t target, const size_t thread, const size_t place,
    const long label, Connections& connections ) const override
  {
    if ( has_label( place, label ) and ( target == 0 or target == target_of( place ) ) )
    {
      connections.push_back( nest::ConnectionID( source, target_of( place ), thread, id_, place ) );
    }
  }

  void get_connection_with_specified_targets( const size_t source, const std::vector< size_t >& targets,
    const size_t thread, const size_t place, const long label, Connections& connections ) const override
  {
    if ( has_label( place, label )
      and std::find( targets.begin(), targets.end(), target_of( place ) ) != targets.end() )
    {
      get_connection( source, 0, thread, place, label, connections );
    }
  }

  void get_all_connections( const size_t source, const size_t target, const size_t thread, const long label,
    Connections& connections ) const override
  {
    for ( size_t place = 0; place < size_; ++place )
    {
      get_connection( source, target, thread, place, label, connections );
    }
  }

  void get_source_lcids( const size_t, const size_t target, std::vector< size_t >& places ) const override
  {
    for ( size_t place = 0; place < size_; ++place )
    {
      if ( leads_to( place, target ) )
      {
        places.push_back( place );
      }
    }
  }

  void get_target_node_ids(
    const size_t, size_t place, const std::string& element, std::vector< size_t >& targets ) const override
  {
    do
    {
      if ( leads_to( place, target_of( place ) ) and ( *this )[ place ].target->get_synaptic_elements( element ) != 0 )
      {
        targets.push_back( target_of( place ) );
      }
    } while ( ( *this )[ place++ ].place.source_has_more_targets() );
  }

  size_t get_target_node_id( const size_t, const unsigned int place ) const override { return target_of( place ); }

  size_t find_first_target( const size_t, size_t place, const size_t target ) const override
  {
    while ( not leads_to( place, target ) )
    {
      if ( not( *this )[ place++ ].place.source_has_more_targets() )
      {
        return nest::invalid_index;
      }
    }
    return place;
  }

  size_t find_enabled_connection( const size_t thread, const size_t id, const size_t source, const size_t target,
    const nest::SourceTable& sources ) const override
  {
    for ( size_t place = 0; place < size_; ++place )
    {
      if ( sources.get_node_id( thread, id, place ) == source and leads_to( place, target ) )
      {
        return place;
      }
    }
    return nest::invalid_index;
  }

  // ---- Rearranging

  void set_source_has_more_targets( const size_t place, const bool has_more ) override
  {
    ( *this )[ place ].place.set_source_has_more_targets( has_more );
  }

  void disable_connection( const size_t place ) override
  {
    Link& link = ( *this )[ place ];
    if ( link.block->extras and link.block->extras->link )
    {
      link.block->extras->disconnect();
    }
    if ( SYNAPSE.learns and not link.place.is_disabled() )
    {
      link.target->get_history(
        link.clock().heard, HUGE_VAL, &unread_[ 0 ], &unread_[ 1 ] );  // Lets the cell forget them.
    }
    link.place.disable();
  }

  void remove_disabled_connections( const size_t first ) override
  {
    ++rearrangements;
    for ( size_t place = first; place < size_; ++place )
    {
      disable_connection( place );
    }
    size_ = first;
    pages_.resize( ( size_ + PAGE - 1 ) / PAGE );
    numbers.resize( min( numbers.size(), first ) );
  }

  void sort_connections( BlockVector< nest::Source >& sources ) override
  {
    if ( numbered::is_in_order( sources ) )
    {
      return;
    }
    ++rearrangements;
    numbers.resize( size_ );
    std::vector< std::uint32_t > goals( size_ );
    for ( std::uint32_t goal = 0; const auto place : numbered::sorted_order( sources ) )
    {
      goals[ place ] = goal++;
    }
    permute( sources, goals );
    for ( size_t place = 0; has_extras_ and place < size_; ++place )
    {
      if ( Link& link = ( *this )[ place ]; link.block->extras and link.block->extras->link )
      {
        link.block->extras->link = &link;
      }
    }
  }

private:
  static constexpr size_t PAGE = 1024;
  using Word = std::array< char, 8 >;

  Link& operator[]( size_t place ) const { return at< Link >( pages_[ place / PAGE ].get(), place % PAGE * bytes_ ); }

  size_t target_of( size_t place ) const { return ( *this )[ place ].target->get_node_id(); }

  bool leads_to( size_t place, size_t target ) const
  {
    return not( *this )[ place ].place.is_disabled() and target_of( place ) == target;
  }

  bool has_label( size_t place, long label ) const
  {
    const Link& link = ( *this )[ place ];
    return not link.place.is_disabled()
      and ( label == nest::UNLABELED_CONNECTION or label == link.block->settings.synapse_label );
  }

  // Takes each connection to its goal with little extra memory: by swaps into one of 256 bins, then through a copy of
  // that bin. Few places are in use at a time, where following the permutation's cycles would always miss the cache.
  void permute( BlockVector< nest::Source >& sources, std::vector< std::uint32_t >& goals )
  {
    const int shift = max( 10, int( std::bit_width( size_ ) ) - 8 );
    const size_t width = size_t( 1 ) << shift, words = bytes_ / sizeof( Word );
    const auto words_of = [ & ]( size_t place ) { return &at< Word >( &( *this )[ place ], 0 ); };
    std::vector< size_t > free;
    for ( size_t start = 0; start < size_; start += width )
    {
      free.push_back( start );
    }
    std::vector< Word > links( width * words );
    std::vector< std::pair< nest::Source, std::uint32_t > > others( width );
    for ( size_t start = 0; start < size_; start += width )
    {
      const size_t end = min( size_, start + width );
      for ( size_t place = start; place < end; ++place )
      {
        while ( goals[ place ] >= end )
        {
          const size_t other = free[ goals[ place ] >> shift ]++;
          prefetch_at( words_of( other ), 3 * bytes_ );
          __builtin_prefetch( &goals[ other ] + 16, 1 );
          __builtin_prefetch( &numbers[ other ] + 16, 1 );
          __builtin_prefetch( &sources[ other ] + 8, 1 );
          std::swap_ranges( words_of( place ), words_of( place ) + words, words_of( other ) );
          std::swap( sources[ place ], sources[ other ] );
          std::swap( numbers[ place ], numbers[ other ] );
          std::swap( goals[ place ], goals[ other ] );
        }
        std::copy_n( words_of( place ), words, &links[ ( goals[ place ] - start ) * words ] );
        others[ goals[ place ] - start ] = { sources[ place ], numbers[ place ] };
      }
      for ( size_t place = start; place < end; ++place )
      {
        std::copy_n( &links[ ( place - start ) * words ], words, words_of( place ) );
        std::tie( sources[ place ], numbers[ place ] ) = others[ place - start ];
      }
    }
  }

  void provide( Link& link, const Needs& needs, const bool are_minis_new )
  {
    if ( needs.transmitter )
    {
      modulators_[ link.block->settings.modulator ].transmitter = needs.transmitter;
    }
    if ( link.block->settings.needs_extras() and not link.block->extras )
    {
      link.block = link.block->is_shared ? pool_->add( *link.block ) : link.block;
      link.block->extras = pool_->add_extras();
      link.block->extras->link = &link;
      link.block->extras->modulators = &modulators_;
      has_extras_ = true;
    }
    if ( Extras* extras = link.block->extras )
    {
      extras->stream =
        extras->stream or link.block->settings.dendritic_fraction == 1 ? extras->stream : new_stream( link.thread() );
      if ( are_minis_new )
      {
        extras->agenda = needs.agenda;
        extras->plan_mini( std::round( max( now(), link.block->settings.mini_start ) / resolution() ) );
      }
    }
  }

  void bring_to( Link& link, const double known )
  {
    if ( link.block->extras and link.block->extras->link )
    {
      link.block->extras->take_waiting( known );
    }
    catch_up( link, modulators_, known + 2 * TIE, known + 2 * TIE, false, { link.thread() } );
  }

  // Tells whether the event now holds the weight for a weight_recorder, which logs a failure as 0.
  [[gnu::always_inline]] bool transmit( Link& link, nest::SpikeEvent& event, const double t, const size_t thread )
  {
    if ( link.block->extras or event.get_multiplicity() != 1 ) [[unlikely]]
    {
      return transmit_rarer( link, event, t, thread );
    }
    Dice dice { thread };
    if ( SYNAPSE.learns )
    {
      catch_up( link, modulators_, t, t, false, dice );
    }
    event.set_weight( hand_over( event, link, take_spike( link, t, dice ), true ) );
    event.set_multiplicity( 1 );  // A generator changes it.
    return true;
  }

  // Coincident spikes from a device come as one event, and each acts in turn.
  [[gnu::noinline]] bool transmit_rarer( Link& link, nest::SpikeEvent& event, const double t, const size_t thread )
  {
    Extras* extras = link.block->extras;
    const size_t count = event.get_multiplicity();
    const bool defers = extras and extras->defers();
    Dice dice { thread };
    double emitted = 0;
    for ( size_t k = 0; k < count; ++k )
    {
      event.set_multiplicity( 1 );
      if ( defers )
      {
        address( event, link );
        extras->defer( event, t );
        continue;
      }
      if ( SYNAPSE.learns )
      {
        catch_up( link, modulators_, t, t, false, dice );
      }
      emitted += hand_over( event, link, take_spike( link, t, dice ), true );
      if ( extras )
      {
        extras->remember( t );
      }
    }
    event.set_multiplicity( count );
    event.set_weight( emitted / count );
    return not defers;
  }

  const nest::synindex id_;
  const size_t bytes_ = Link::bytes();
  size_t size_ = 0;
  std::vector< std::unique_ptr< char[] > > pages_;
  std::shared_ptr< Pool > pool_;
  mutable Modulators modulators_;
  bool has_extras_ = false;
  std::deque< nest::histentry >::iterator unread_[ 2 ];
};

// Stands in for the synapse when a source is asked what it sends.
struct Probe : nest::ConnTestDummyNodeBase
{
  using nest::ConnTestDummyNodeBase::handles_test_event;

  size_t handles_test_event( nest::SpikeEvent&, size_t ) override { return nest::invalid_port; }

  // A generator calls on every step and decides afterwards whether it fires, which only a synapse with no memory can
  // take.
  size_t handles_test_event( nest::DSSpikeEvent& event, size_t receptor ) override
  {
    const bool has_memory = SYNAPSE.learns or SYNAPSE.state.size() > 1 + ( RELEASED != ABSENT );
    return has_memory ? ConnTestDummyNodeBase::handles_test_event( event, receptor ) : nest::invalid_port;
  }
};

class Model final : public nest::ConnectorModel
{
  using Properties = nest::ConnectionModelProperties;

public:
  explicit Model( const std::string& name )
    : ConnectorModel( name, Properties::HAS_DELAY | Properties::IS_PRIMARY | Properties::SUPPORTS_LBL )
  {
    Draft< Block > block;
    SYNAPSE.defaults( block->parameters() );
    SYNAPSE.derive( block->parameters() );
    SYNAPSE.start( block->parameters(), usual_->state() );
    ( usual_->block = pool_->add( *block ) )->is_shared = true;
  }

  Model( const Model& other, const std::string& name )
    : ConnectorModel( other, name )
    , common_( other.common_ )
    , pool_( other.pool_ )
    , usual_( other.usual_ )
    , receptor_( other.receptor_ )
  {
  }

  ConnectorModel* clone( std::string name, nest::synindex id ) const override
  {
    Model* copy = new Model( *this, name );
    copy->set_syn_id( id );
    return copy;
  }

  const nest::CommonSynapseProperties& get_common_properties() const override { return common_; }
  std::unique_ptr< nest::SecondaryEvent > get_secondary_event() override { return nullptr; }
  size_t get_syn_id() const override { return usual_->place.syn_id; }
  void set_syn_id( nest::synindex id ) override { usual_->place.syn_id = id; }

  void calibrate( const nest::TimeConverter& converter ) override
  {
    usual_->place.delay = max( 1L, converter.from_old_steps( usual_->place.delay ).get_steps() );
  }

  void check_synapse_params( const Dictionary& spec ) const override
  {
    if ( spec.known( nest::names::weight_recorder ) )
    {
      throw nest::NotImplemented( "A weight_recorder can only be set by SetDefaults or CopyModel." );
    }
  }

  void get_status( Dictionary& d ) const override
  {
    common_.get_status( d );
    describe( d, *usual_ );
    d[ nest::names::receptor_type ] = long( receptor_ );
    d[ nest::names::synapse_model ] = name_;
    d[ nest::names::synapse_modelid ] = long( get_syn_id() );
    d[ nest::names::requires_symmetric ] = false;
    d[ nest::names::has_delay ] = true;
  }

  void set_status( const Dictionary& d ) override
  {
    Draft< Link > draft = usual_;
    read_into( d, *draft );
    if ( d.known( nest::names::delay ) )
    {
      // A default must not widen the network's range of delays until it is used.
      auto& checker = kernel().connection_manager.get_delay_checker();
      checker.freeze_delay_update();
      const std::shared_ptr< void > thaw( nullptr, [ & ]( void* ) { checker.enable_delay_update(); } );
      checker.assert_valid_delay_ms( number( d, nest::names::delay ) );
      draft->place.set_delay_ms( number( d, nest::names::delay ) );
    }
    common_.set_status( d, *this );
    d.update_integer_value( nest::names::receptor_type, receptor_ );
    draft->block->is_shared = true;
    usual_ = draft;
  }

  void add_connection( nest::Node& source, nest::Node& target, std::vector< nest::ConnectorBase* >& stores,
    const nest::synindex id, const Dictionary& d, double delay, const double weight ) override
  {
    new_link_.bytes = usual_.bytes;
    Link& link = *new_link_;
    size_t receptor = receptor_;
    if ( not std::isnan( weight ) )
    {
      store( SYNAPSE.state[ 0 ], link.state(), weight );
    }
    if ( not d.empty() and d.update_integer_value( nest::names::receptor_type, receptor ) < d.size() )
    {
      read_into( d, link );
      delay = d.known( nest::names::delay ) ? number( d, nest::names::delay ) : delay;
    }
    delay = std::isnan( delay ) ? link.place.get_delay_ms() : delay;
    kernel().connection_manager.get_delay_checker().assert_valid_delay_ms( delay );
    link.place.set_delay_ms( delay );
    link.place.syn_id = id;
    const Needs needs( link, target, receptor );

    source.send_test_event( probe_, receptor, id, true );
    if ( not( source.sends_signal() & target.receives_signal() ) )
    {
      throw nest::IllegalConnection( "The source and the target do not exchange the same kind of signal." );
    }
    link.rport = source.send_test_event( target, receptor, id, false );
    link.target = &target;
    if ( Cell* cell = link.rport >= PORTS ? as< Cell >( target ) : nullptr )
    {
      cell->check_input( link.rport, 0, RELEASED != ABSENT );
      link.has_slot = true;
    }
    if ( SYNAPSE.learns )
    {
      Clock& clock = link.clock();
      clock.t_last = max( clock.t_last, now() );
      clock.heard = clock.t_last - link.dendritic_delay() - TIE;
      target.register_stdp_connection( clock.heard, link.place.get_delay_ms() );
      if ( SYNAPSE.is_noisy )
      {
        clock.stream = new_stream( link.thread() );
      }
    }
    if ( not stores[ id ] )
    {
      stores[ id ] = new Store( id, pool_ );
    }
    static_cast< Store* >( stores[ id ] )->add( link, needs, source.get_node_id() );
  }

private:
  // The guards of the state wait until the link is connected, since one call may set a weight and another its bounds.
  void read_into( const Dictionary& d, Link& link )
  {
    std::memcpy( &*block_, link.block, Block::bytes() );
    if ( read_values( d, link, *block_ ) and not block_->equals( *link.block ) )
    {
      link.block = pool_->share( *block_ );
    }
    if ( SYNAPSE.learns and d.known( "t_last" ) )
    {
      store( { "t_last", STATE, REAL, 0 }, &link.clock(), number( d, "t_last" ) );
    }
  }

  nest::CommonSynapseProperties common_;
  std::shared_ptr< Pool > pool_ = std::make_shared< Pool >();
  Draft< Link > usual_, new_link_;
  Draft< Block > block_;
  size_t receptor_ = 0;
  Probe probe_;
};
}

const char* model_name()
{
  return SYNAPSE.name;
}

void register_model()
{
  RELEASED = offset_of( SYNAPSE.state, "released" );
  T_PREVIOUS = RELEASED == ABSENT ? ABSENT : offset_of( SYNAPSE.state, "t_previous" );
  SIZE = offset_of( SYNAPSE.parameters, "size" );
  CV = offset_of( SYNAPSE.parameters, "cv" );
  register_synapse< Model >( SYNAPSE.name );
  // Every model takes labels, but tools expect NEST's usual twin.
  register_synapse< Model >( SYNAPSE.name + std::string( "_lbl" ) );
}
}
