// Each private data member of NEST's that pysyn reaches, as a function of its owner. README.md gives the reasons.
#ifndef PYSYN_PRIVATE_MEMBERS_H
#define PYSYN_PRIVATE_MEMBERS_H

#include "nest_config.h"

#include "kernel_manager.h"

// C++ does not check access in the arguments of an explicit instantiation. So the rest of the code is compiled with the
// usual checks, and a member that NEST has renamed stops the build.
#define PYSYN_PRIVATE_MEMBER( name, Owner, member )                                                                    \
  struct name##_tag                                                                                                    \
  {                                                                                                                    \
  };                                                                                                                   \
  auto pointer_for( name##_tag );                                                                                      \
  template struct Opener< name##_tag, &Owner::member >;                                                                \
  [[maybe_unused]] auto& name( Owner& owner )                                                                          \
  {                                                                                                                    \
    return owner.*pointer_for( name##_tag {} );                                                                        \
  }

namespace private_members
{
namespace
{
template < class Tag, auto pointer >
struct Opener
{
  friend auto pointer_for( Tag ) { return pointer; }
};

PYSYN_PRIVATE_MEMBER( neuron_stores, nest::ConnectionManager, connections_ )
PYSYN_PRIVATE_MEMBER( connection_counts, nest::ConnectionManager, num_connections_ )
PYSYN_PRIVATE_MEMBER( device_table, nest::ConnectionManager, target_table_devices_ )
PYSYN_PRIVATE_MEMBER( device_stores, nest::TargetTableDevices, target_from_devices_ )
}
}
#endif
