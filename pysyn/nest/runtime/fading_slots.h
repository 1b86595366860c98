// The slots of removed connections stay until what their last spikes have opened has decayed.
#include "cell_memory.h"

namespace pysyn
{
namespace
{
class FadingSlots
{
public:
  bool empty() const { return groups_.empty(); }

  // No spike reaches them after the step `last_arrival`.
  void add( const std::vector< size_t >& rports, const long last_arrival )
  {
    const long due = last_arrival + steps( PATIENCE );
    if ( groups_.empty() or due - groups_.back().first_due > steps( PATIENCE ) )
    {
      groups_.push_back( { due, due, {} } );
    }
    groups_.back().due = max( groups_.back().due, due );
    groups_.back().rports.insert( groups_.back().rports.end(), rports.begin(), rports.end() );
  }

  bool is_due( const long step ) const { return not groups_.empty() and groups_.front().due <= step; }

  // Frees those whose absence would change no conductance or current, oldest first. It asks the model itself, by a
  // step on a copy of the cell with them and on one without, and so works for any receptor.
  [[gnu::cold]] void free_the_silent( Memory& memory, const long step, const size_t thread )
  {
    while ( is_due( step ) )
    {
      Group& oldest = groups_.front();
      Memory with = memory.settled(), without = with;
      without.free_slots( oldest.rports );
      // Some receptors conduct at rest, and that never fades.
      Memory at_rest = without;
      at_rest.add_resting_slots( with, oldest.rports );
      take_a_step( with, step, thread );
      take_a_step( at_rest, step, thread );
      if ( not are_alike( with, at_rest ) )
      {
        oldest.due = step + steps( PATIENCE );
        return;
      }
      memory = std::move( without );
      groups_.erase( groups_.begin() );
    }
  }

private:
  // ms. A slow receptor shows nothing at first, so we wait this long after a spike, and between two looks.
  static constexpr double PATIENCE = 100;

  // Those that were removed at about the same time.
  struct Group
  {
    long first_due, due;
    std::vector< size_t > rports;
  };

  static void take_a_step( Memory& memory, const long step, const size_t thread )
  {
    std::vector< double > no_input( CELL.columns );
    std::uint64_t stream = 0;
    Span span {};
    span.step = step;
    span.last_step = step + 1;
    span.row = span.first_row = no_input.data();
    span.last_row = no_input.data() + no_input.size();
    span.dice = { thread, &stream };
    memory.start_afresh();
    advance( memory.cell(), span );
  }

  static bool are_alike( const Memory& first, const Memory& second )
  {
    for ( size_t p = 1; p < CELL.parts.size(); ++p )
    {
      for ( const Field& field : CELL.parts[ p ].fields )
      {
        if ( field.adds_up and field.role != PARAMETER and field.role != SLOT )
        {
          const double value = first.value( p, field );  // nS or pA.
          if ( std::abs( value - second.value( p, field ) ) > 1e-9 + 1e-12 * std::abs( value ) )
          {
            return false;
          }
        }
      }
    }
    return true;
  }

  std::vector< Group > groups_;
};
}
}
