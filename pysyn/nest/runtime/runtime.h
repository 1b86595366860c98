// What the runtimes of cells and of synapses share: reading and writing variables, and joining NEST as a module.
#ifndef PYSYN_RUNTIME_H
#define PYSYN_RUNTIME_H

#include "nodes.h"

#include <cstring>
#include <iostream>

#include "nest_extension_interface.h"
#include "translated.h"

#pragma GCC visibility push( hidden )
namespace pysyn
{
// Each runtime defines these two.
const char* model_name();
void register_model();

void refuse( const char* name, double value, const char* rule )
{
  throw nest::BadProperty( String::compose( "%1: %2 = %3 breaks the rule %4", model_name(), name, value, rule ) );
}

void print( const char* text )
{
  std::cerr << text << std::flush;
}

double resolution()
{
  return nest::Time::get_resolution().get_ms();
}

long steps( double span )
{
  return nest::Time( nest::Time::ms( span ) ).get_steps();
}

double time_at_step( long step )
{
  return nest::Time( nest::Time::step( step ) ).get_ms();
}

double Dice::draw()
{
  if ( not stream )
  {
    return nest::get_vp_specific_rng( thread )->drand();
  }
  std::uint64_t bits = ( *stream += 0x9e3779b97f4a7c15 );
  bits = ( bits ^ ( bits >> 30 ) ) * 0xbf58476d1ce4e5b9;
  bits = ( bits ^ ( bits >> 27 ) ) * 0x94d049bb133111eb;
  return ( ( bits ^ ( bits >> 31 ) ) >> 11 ) * 0x1p-53;
}

inline std::uint64_t new_stream( size_t thread )
{
  return nest::get_vp_specific_rng( thread )->ulrand( std::numeric_limits< long >::max() );
}

using Bytes = std::vector< char >;

template < class T >
T& at( const void* base, long offset )
{
  return *reinterpret_cast< T* >( const_cast< char* >( static_cast< const char* >( base ) ) + offset );
}

// The address may lie outside any object, so it is worked out as a number.
[[gnu::always_inline]] inline void prefetch_at( const void* base, size_t offset )
{
  __builtin_prefetch( reinterpret_cast< const void* >( reinterpret_cast< std::uintptr_t >( base ) + offset ), 1 );
}

inline double load( const Field& field, const void* base )
{
  return field.type == REAL ? at< double >( base, field.offset ) : at< long >( base, field.offset );
}

inline void store( const Field& field, void* base, double value )
{
  if ( not std::isfinite( value ) and value != load( field, base ) )
  {
    refuse( field.name, value, "that it is finite" );
  }
  if ( field.type == REAL )
  {
    at< double >( base, field.offset ) = value;
  }
  else if ( field.type == FLAG ? value == 0 or value == 1 : value == std::floor( value ) and std::abs( value ) < 1e18 )
  {
    at< long >( base, field.offset ) = value;
  }
  else
  {
    refuse( field.name, value, field.type == FLAG ? "that it is true or false" : "that it is whole" );
  }
}

// An entry that may be any kind of number, or a nest.Parameter if there is a node to draw it for.
inline double number( const Dictionary& d, const std::string& name, nest::Node* node = nullptr )
{
  const any_type& entry = d.at( name );
  d.mark_as_accessed( name );
  if ( const auto* flag = std::get_if< bool >( &entry ) )
  {
    return *flag;
  }
  if ( const auto* whole = std::get_if< long >( &entry ) )
  {
    return *whole;
  }
  if ( const auto* drawn = std::get_if< nest::ParameterPTR >( &entry ); drawn and node )
  {
    // A model's prototype is on no thread, and must be the same on every rank.
    const bool is_prototype = node->get_node_id() == 0;
    return ( *drawn )->value(
      is_prototype ? nest::get_rank_synced_rng() : nest::get_vp_specific_rng( node->get_thread() ), node );
  }
  return d.get< double >( name );
}

// A shorter list sets the first entries.
inline std::vector< double > numbers( const Dictionary& d, const std::string& name, size_t most = SIZE_MAX )
{
  std::vector< double > values;
  if ( const auto* whole = std::get_if< std::vector< long > >( &d.at( name ) ) )
  {
    values.assign( whole->begin(), whole->end() );
  }
  else
  {
    values = d.get< std::vector< double > >( name );
  }
  d.mark_as_accessed( name );
  if ( values.size() > most )
  {
    refuse(
      ( "the length of " + name ).c_str(), values.size(), ( "that it is at most " + std::to_string( most ) ).c_str() );
  }
  return values;
}

inline void read(
  const Dictionary& d, const std::string& name, const Field& field, void* base, nest::Node* node = nullptr )
{
  if ( not field.length )
  {
    return store( field, base, number( d, name, node ) );
  }
  Field entry = field;
  for ( const double value : numbers( d, name, field.length ) )
  {
    store( entry, base, value );
    entry.offset += sizeof( double );
  }
}

// Kept out of line, since a dictionary's entry can be of so many types that each use of it is slow to compile.
[[gnu::noinline]] inline void put( Dictionary& d, const std::string& name, any_type&& value )
{
  d[ name ] = std::move( value );
}

inline void write( Dictionary& d, const std::string& name, Type type, double value )
{
  if ( type == REAL )
  {
    put( d, name, value );
  }
  else if ( type == WHOLE )
  {
    put( d, name, static_cast< long >( value ) );
  }
  else
  {
    put( d, name, value != 0 );
  }
}

inline std::vector< double > entries( const Field& field, const void* base )
{
  const double* first = &at< double >( base, field.offset );
  return { first, first + field.length };
}

// Tools such as PyNN write back all that they read, so an entry that cannot be set is taken while it is unchanged.
inline void read_only( const Dictionary& d, const char* name, const double value )
{
  if ( d.known( name ) and number( d, name ) != value )
  {
    refuse( name, number( d, name ), "that it is read-only" );
  }
}

struct Module : nest::NESTExtensionInterface
{
  void initialize() override { register_model(); }
};
}
#pragma GCC visibility pop

// NEST looks for an object that is named after the library. Each model's own file gives these two that name.
extern "C"
{
  [[gnu::visibility( "hidden" )]] void pysyn_make_module( void* place )
  {
    static_assert( sizeof( pysyn::Module ) == sizeof( void* ) );
    new ( place ) pysyn::Module;
  }

  // nest.Install refuses once a node exists, though adding a model is then no different from what CopyModel does.
  [[gnu::visibility( "hidden" )]] const char* pysyn_register_late()
  {
    static std::string failure;
    try
    {
      pysyn::register_model();
      return nullptr;
    }
    catch ( const std::exception& error )
    {
      failure = error.what();
      return failure.c_str();
    }
  }
}
#endif
