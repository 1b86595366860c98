// The spikes that a cell cannot sum, since they go to a slot or their weight is not yet known, by their step of
// arrival.
#include "nodes.h"

namespace pysyn
{
namespace
{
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
    std::uint32_t rport, details;  // The second counts from 1, and is 0 for the usual ones.
    double weight;
  };

  struct Row
  {
    std::vector< Spike > spikes;
    std::vector< Details > details;

    Details details_of( const Spike& spike ) const { return spike.details ? details[ spike.details - 1 ] : Details(); }
  };

  bool empty() const { return size_ == 0; }
  const Row& operator[]( size_t row ) const { return rows_[ row ]; }

  [[gnu::always_inline]] void prefetch( size_t row, size_t count ) const
  {
    for ( ; count > 0; --count, row = row + 1 < rows_.size() ? row + 1 : 0 )
    {
      __builtin_prefetch( rows_[ row ].spikes.data() );
    }
  }

  void add( size_t row, size_t row_count, size_t rport, double weight, const Details& details )
  {
    if ( rows_.empty() )
    {
      rows_.resize( row_count );
    }
    Row& due = rows_[ row ];
    const bool is_usual = details.count == 1 and details.released == 1 and details.is_evoked and not details.sender;
    if ( not is_usual )
    {
      due.details.push_back( details );
    }
    if ( due.spikes.capacity() == 0 )
    {
      due.spikes.reserve( MOST_KEPT / 4 );
    }
    due.spikes.push_back( { std::uint32_t( rport ), is_usual ? 0 : std::uint32_t( due.details.size() ), weight } );
    ++size_;
  }

  // Otherwise every row would keep the room that its largest burst took.
  void clear( size_t row )
  {
    Row& due = rows_[ row ];
    size_ -= due.spikes.size();
    if ( due.spikes.capacity() > MOST_KEPT )
    {
      due = Row();
    }
    due.spikes.clear();
    due.details.clear();
  }

  void forget_if( const auto& is_unwanted )
  {
    for ( Row& due : rows_ )
    {
      size_ -= std::erase_if( due.spikes, is_unwanted );
    }
  }

private:
  static constexpr size_t MOST_KEPT = 64;

  size_t size_ = 0;
  std::vector< Row > rows_;
};
}
}
