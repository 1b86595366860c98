// The spikes that a cell cannot sum, since they go to a slot or their weight is not yet known.
#include "nodes.h"

#include "kernel_manager.h"

namespace pysyn
{
namespace
{
// It has one list for each interval of NEST's minimum delay. A list for each step would cost a cache miss for each
// spike.
class SpikeQueue
{
public:
  // Most spikes have these values, and then store none of them.
  struct Details
  {
    double count = 1, released = 1;
    bool is_evoked = true;
    TimedSender* sender = nullptr;
    size_t ticket = 0;
  };

  struct Spike
  {
    std::uint32_t marked_rport;  // Its top bit says that it has details. Writing a bit field would wait for memory.
    std::uint32_t step;  // The low bits of the step in which it arrives.
    double weight;

    size_t rport() const { return marked_rport & ~HAS_DETAILS; }
    bool has_details() const { return marked_rport & HAS_DETAILS; }
  };

  struct Interval
  {
    std::vector< Spike > spikes;
    std::vector< Details > details;  // In the order of the spikes that have any.
  };

  bool empty() const { return size_ == 0; }
  const Interval& present() const { return present_; }

  // The lag counts from the start of the present interval.
  void add( const long lag, const long step, const std::uint32_t rport, const double weight, const Details& details )
  {
    Interval& interval = lag < nest::kernel().connection_manager.get_min_delay() ? present_ : later( lag );
    const bool has_details = details.count != 1 or details.released != 1 or not details.is_evoked or details.sender;
    if ( has_details )
    {
      interval.details.push_back( details );
    }
    interval.spikes.push_back( { has_details ? rport | HAS_DETAILS : rport, std::uint32_t( step ), weight } );
    ++size_;
  }

  // Not at the end of the one before, since a generator that NEST updates after the cell still adds spikes then.
  void begin_interval()
  {
    if ( size_ > present_.spikes.size() and not later( 0 ).spikes.empty() )
    {
      Interval& older = later( 0 );
      older.spikes.insert( older.spikes.end(), present_.spikes.begin(), present_.spikes.end() );
      older.details.insert( older.details.end(), present_.details.begin(), present_.details.end() );
      std::swap( present_, older );
      older.spikes.clear();
      older.details.clear();
    }
  }

  void end_interval()
  {
    size_ -= present_.spikes.size();
    // Otherwise every list would keep the room that its largest burst took.
    if ( present_.spikes.capacity() > 8 * std::max( present_.spikes.size(), size_t( 32 ) ) )
    {
      present_ = Interval();
    }
    present_.spikes.clear();
    present_.details.clear();
  }

  // They keep their places, but get a step that is long past.
  void cancel_if( const auto& is_unwanted, const long present_step )
  {
    const auto cancel_in = [ & ]( Interval& interval )
    {
      for ( Spike& spike : interval.spikes )
      {
        spike.step = is_unwanted( spike.rport() ) ? present_step - ( 1 << 30 ) : spike.step;
      }
    };
    cancel_in( present_ );
    std::for_each( later_.begin(), later_.end(), cancel_in );
  }

private:
  static constexpr std::uint32_t HAS_DETAILS = 1u << 31;

  [[gnu::noinline]] Interval& later( const long lag )
  {
    if ( later_.empty() )
    {
      const auto& delays = nest::kernel().connection_manager;
      later_.resize( delays.get_max_delay() / delays.get_min_delay() + 2 );
    }
    return later_[ nest::kernel().event_delivery_manager.get_slice_modulo( lag ) ];
  }

  size_t size_ = 0;
  Interval present_;
  std::vector< Interval > later_;
};
}
}
