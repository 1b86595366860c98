// What every generated model needs: NESTML's built-in functions, and checks on what users set.
#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <limits>
#include <string>
#include <type_traits>
#include <vector>

{% include "without_boost.h" %}
#include "nest_extension_interface.h"

// Unnamed, so that two modules in one process never share a symbol.
namespace
{
namespace pysyn
{
template < class A, class B >
inline std::common_type_t< A, B > min( A a, B b )
{
  return b < a ? b : a;
}

template < class A, class B >
inline std::common_type_t< A, B > max( A a, B b )
{
  return a < b ? b : a;
}

inline double clip( double value, double low, double high )
{
  return min( max( value, low ), high );
}

// NEST hands a spike to its source's connections one after another, and they mostly ask for the same decay.
// Each thread has a cache line of its own; thread_local would cost a call in a loaded module.
template < int call_site >
inline double remembered_exp( double x, size_t thread )
{
  struct alignas( 64 ) Last
  {
    double x = 0, result = 1;
  };
  static Last last[ 256 ];
  if ( thread >= std::size( last ) )
  {
    return std::exp( x );
  }
  if ( x != last[ thread ].x )
  {
    last[ thread ] = { x, std::exp( x ) };
  }
  return last[ thread ].result;
}

inline double resolution()
{
  return nest::Time::get_resolution().get_ms();
}

inline long steps( double span )
{
  return nest::Time( nest::Time::ms( span ) ).get_steps();
}

inline void println( const char* text )
{
  std::cerr << text << std::endl;
}

template < class Source >
struct Distributions
{
  double uniform( double offset, double scale )
  {
    return offset + scale * static_cast< Source* >( this )->draw();
  }

  // Box and Muller's method keeps no spare number, which would outlive a change of seed.
  double normal( double mean, double deviation )
  {
    const double radius = std::sqrt( -2 * std::log( 1 - uniform( 0, 1 ) ) );
    return mean + deviation * radius * std::cos( uniform( 0, 2 * M_PI ) );
  }
};

// NEST's generator for one thread.
struct Dice : Distributions< Dice >
{
  size_t thread;

  explicit Dice( size_t thread )
    : thread( thread )
  {
  }

  double draw()
  {
    return nest::get_vp_specific_rng( thread )->drand();
  }
};

// A stream that is part of a connection's state (SplitMix64, seeded from NEST's generator). Reading a weight works
// on a copy of that state, so it sees the very noise that the run will, and uses none of it up.
struct PrivateDice : Distributions< PrivateDice >
{
  std::uint64_t position = 0;

  double draw()
  {
    std::uint64_t bits = ( position += 0x9e3779b97f4a7c15 );
    bits = ( bits ^ ( bits >> 30 ) ) * 0xbf58476d1ce4e5b9;
    bits = ( bits ^ ( bits >> 27 ) ) * 0x94d049bb133111eb;
    return ( ( bits ^ ( bits >> 31 ) ) >> 11 ) * 0x1p-53;
  }
};

[[noreturn]] inline void refuse( const char* model, const std::string& name, double value, const std::string& rule )
{
  throw nest::BadProperty( String::compose( "%1: %2 = %3 breaks the rule %4", model, name, value, rule ) );
}

// Reads an entry that may be any kind of number, or a nest.Parameter if there is a node to draw it for.
[[gnu::noinline]] inline bool read_number( const Dictionary& d, const char* model, const char* name, double& value, nest::Node* node )
{
  const auto found = d.find( name );
  if ( found == d.end() )
  {
    return false;
  }
  const any_type& entry = d.at( name );
  if ( const auto* flag = std::get_if< bool >( &entry ) )
  {
    value = *flag;
  }
  else if ( const auto* whole = std::get_if< long >( &entry ) )
  {
    value = *whole;
  }
  else if ( const auto* drawn = std::get_if< nest::ParameterPTR >( &entry ); drawn and node )
  {
    value = ( *drawn )->value( nest::get_vp_specific_rng( node->get_thread() ), node );
  }
  else
  {
    value = d.get< double >( name );
  }
  d.mark_as_accessed( name );
  if ( not std::isfinite( value ) )
  {
    refuse( model, name, value, "that it is finite" );
  }
  return true;
}

template < class T >
  requires std::is_arithmetic_v< T >
bool read( const Dictionary& d, const char* model, const char* name, T& value, nest::Node* node = nullptr )
{
  double number = 0;
  if ( not read_number( d, model, name, number, node ) )
  {
    return false;
  }
  value = static_cast< T >( number );
  if ( value != number )
  {
    refuse( model, name, number, std::is_same_v< T, bool > ? "that it is true or false" : "that it is whole" );
  }
  return true;
}

// Tools such as PyNN write back all that they read, so an entry that cannot be set is taken while it is unchanged.
inline void read_only( const Dictionary& d, const char* model, const char* name, const double value )
{
  double given = value;
  if ( read_number( d, model, name, given, nullptr ) and given != value )
  {
    refuse( model, name, given, "that it is read-only" );
  }
}

// A shorter list sets the first entries.
template < class Vector >
  requires( not std::is_arithmetic_v< Vector > )
bool read( const Dictionary& d, const char* model, const char* name, Vector& values, nest::Node* = nullptr )
{
  std::vector< double > given;
  if ( not d.update_value( name, given ) )
  {
    return false;
  }
  if ( given.size() > values.size() )
  {
    refuse( model, std::string( "the length of " ) + name, given.size(), "that it is at most " + std::to_string( values.size() ) );
  }
  std::copy( given.begin(), given.end(), values.begin() );
  return true;
}

template < class T >
[[gnu::noinline]] void write( Dictionary& d, const char* name, const T& value )
{
  if constexpr ( std::is_arithmetic_v< T > )
  {
    d[ name ] = value;
  }
  else
  {
    d[ name ] = std::vector< double >( value.begin(), value.end() );
  }
}
}
}
