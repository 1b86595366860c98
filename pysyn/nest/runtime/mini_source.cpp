// ps_mini_source: the clock of connections that send minis to cells other than pysyn's. It is on every thread.
#include "runtime.h"

namespace pysyn
{
namespace
{
struct Clock : MiniSource
{
  bool has_proxies() const override { return false; }
  std::string get_element_type() const override { return nest::names::other; }
  using MiniSource::get_synaptic_elements;
  double get_synaptic_elements( std::string name ) const override { return name == PASSWORD ? ANSWER : 0; }
  void get_status( Dictionary& ) const override {}
  void set_status( const Dictionary& ) override {}
  void pre_run_hook() override {}

  void update( const nest::Time& origin, const long from, const long to ) override
  {
    agenda.run( *this, origin.get_steps() + from + 1, origin.get_steps() + to );
  }
};
}

const char* model_name()
{
  return "ps_mini_source";
}

void register_model()
{
  nest::register_node_model< Clock >( model_name() );
}
}
