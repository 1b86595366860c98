// What connections may ask of pysyn's nodes. Cells, synapses and the wiring are separate libraries, which all have
// this.
#ifndef PYSYN_NODES_H
#define PYSYN_NODES_H

#include "nest_config.h"

#include <cmath>
#include <queue>
#include <string>
#include <vector>

#include "archiving_node.h"
#include "device_node.h"
#include "event.h"

#pragma GCC visibility push( hidden )
namespace pysyn
{
struct Arrival;

// A connection's rport is its port's number, plus PORTS times its slot, from 1, if it has one.
constexpr size_t PORTS = 256;

// A connection that acts at times of its own: it sends minis, or has an axonal delay.
struct TimedSender
{
  virtual void wake( nest::Node& host, long step, long first_step ) = 0;
  // Fills in what one of its spikes delivers, now that it arrives.
  virtual void deliver( size_t ticket, Arrival& arrival, bool is_trial ) = 0;
  virtual ~TimedSender() = default;
};

// Wakes senders at the steps that they have asked for.
class Agenda
{
public:
  void add( long step, TimedSender& sender ) { entries_.push( { step, added_++, &sender } ); }

  void run( nest::Node& host, long first_step, long last_step )
  {
    while ( not entries_.empty() and entries_.top().step <= last_step )
    {
      const Entry entry = entries_.top();
      entries_.pop();
      entry.sender->wake( host, entry.step, first_step );
    }
  }

private:
  struct Entry
  {
    long step, order;
    TimedSender* sender;

    bool operator<( const Entry& other ) const { return step != other.step ? step > other.step : order > other.order; }
  };

  std::priority_queue< Entry > entries_;
  long added_ = 0;
};

// Type information does not reliably cross from one library to another, so our nodes answer to a password instead.
// It changes with the layout of the two classes below.
const std::string PASSWORD = "pysyn 4";

struct Cell : nest::ArchivingNode
{
  static constexpr double ANSWER = -1;

  using ArchivingNode::get_synaptic_elements;

  double get_synaptic_elements( std::string name ) const override
  {
    return name == PASSWORD ? ANSWER : ArchivingNode::get_synaptic_elements( name );
  }

  virtual Agenda& agenda() = 0;
  // Refuses what the port cannot take.
  virtual void check_input( size_t receptor, double weight, bool has_release ) const = 0;
  // Takes a spike whose weight the sender will give when it arrives.
  virtual void expect( const nest::SpikeEvent& event, TimedSender& sender, size_t ticket ) = 0;

  // Of a connection whose rule lives in the cell. It is NaN for any other, and until the cell has been told a weight.
  virtual double learned_weight( size_t rport ) const = 0;
  virtual void set_learned_weight( size_t rport, double weight ) = 0;
  // Sends the entry for the spike that it was just handed, once its rule has seen that spike.
  virtual void log_on_arrival( const nest::WeightRecorderEvent& entry, size_t rport ) = 0;

  virtual bool has_slots() const = 0;
  // Gives up the slots of all connections but these.
  virtual void keep_only( const std::vector< size_t >& rports ) = 0;
  size_t expected_inputs = 0;

  // A spike event has no room for these. A synapse sets them while it hands one over.
  double released = 1;
  bool is_evoked = true;
};

// Keeps the time for connections whose minis go to a cell that is not ours.
struct MiniSource : nest::DeviceNode
{
  static constexpr double ANSWER = -2;
  Agenda agenda;
};

template < class Ours >
Ours* as( nest::Node& node )
{
  return node.get_synaptic_elements( PASSWORD ) == Ours::ANSWER ? static_cast< Ours* >( &node ) : nullptr;
}

// The target, if it holds this connection's weight.
inline Cell* holder_of_weight( nest::Node& target, const size_t rport )
{
  Cell* cell = rport >= PORTS ? as< Cell >( target ) : nullptr;
  return cell and not std::isnan( cell->learned_weight( rport ) ) ? cell : nullptr;
}

// What a weight_recorder gets for a spike that has been sent.
inline nest::WeightRecorderEvent log_entry( const nest::Event& spike, const size_t source, nest::Node& recorder )
{
  nest::WeightRecorderEvent entry;
  entry.set_port( spike.get_port() );
  entry.set_rport( spike.get_rport() );
  entry.set_stamp( spike.get_stamp() );
  entry.set_sender_node_id( source );
  entry.set_weight( spike.get_weight() );
  entry.set_delay_steps( spike.get_delay_steps() );
  entry.set_receiver( recorder );
  entry.set_receiver_node_id( spike.get_receiver_node_id() );
  return entry;
}

inline void log_weight( nest::WeightRecorderEvent entry, nest::Node& target, const size_t rport )
{
  if ( Cell* cell = holder_of_weight( target, rport ) )
  {
    return cell->log_on_arrival( entry, rport );
  }
  entry();
}
}
#pragma GCC visibility pop
#endif
