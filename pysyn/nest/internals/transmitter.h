// A volume_transmitter keeps its update private, though every node's is public.
#include "volume_transmitter.h"

namespace pysyn
{
namespace
{
// Moves the spikes of the first `steps` steps of this interval from its buffer into its list.
void update_early( nest::volume_transmitter& transmitter, const nest::Time& origin, const long steps )
{
  static_cast< nest::Node& >( transmitter ).update( origin, 0, steps );
}
}
}
