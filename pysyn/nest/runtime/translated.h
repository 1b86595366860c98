// What a translated model and pysyn's runtime know of each other. It includes nothing of NEST, whose headers take
// many seconds to compile: the runtime is compiled once, and each model adds only its equations.
#ifndef PYSYN_TRANSLATED_H
#define PYSYN_TRANSLATED_H

#include <cstddef>
#include <cstdint>
#include <math.h>

// Hidden, so that two modules in one process never share a symbol.
#pragma GCC visibility push( hidden )
namespace pysyn
{
template < class T >
struct Range
{
  const T *first = nullptr, *last = nullptr;

  constexpr Range() = default;
  constexpr Range( const T* first, const T* last )
    : first( first )
    , last( last )
  {
  }
  template < size_t N >
  constexpr Range( const T ( &items )[ N ] )
    : first( items )
    , last( items + N )
  {
  }

  const T* begin() const { return first; }
  const T* end() const { return last; }
  size_t size() const { return last - first; }
  const T& operator[]( size_t k ) const { return first[ k ]; }
};

enum Type
{
  REAL,
  WHOLE,
  FLAG
};  // Each takes eight bytes; the last two are a long.
enum Role
{
  PARAMETER,
  STATE,
  OUTPUT,
  SLOT,
  INLINE
};
constexpr long ABSENT = -1;

// A variable that users see.
struct Field
{
  const char* name;
  Role role;
  Type type;
  long offset;  // In bytes.
  size_t length = 0;  // Of a vector of fixed size.
  bool adds_up = false;  // Over the copies of a receptor, as conductances and currents do.
  double ( *value )( void* cell, void* part ) = nullptr;  // Of an inline expression.
};

// NEST's generator for one thread, or else a private stream (SplitMix64) seeded from it. A stream is part of a state,
// so a run on a copy of that state sees the very numbers that the real one will, and uses none of them up.
struct Dice
{
  size_t thread;
  std::uint64_t* stream = nullptr;

  double draw();

  double uniform( double offset, double scale ) { return offset + scale * draw(); }

  // Box and Muller's method keeps no spare number, which would outlive a change of seed.
  double normal( double mean, double deviation )
  {
    const double radius = sqrt( -2 * log( 1 - draw() ) );
    return mean + deviation * radius * cos( uniform( 0, 2 * M_PI ) );
  }
};

[[noreturn]] void refuse( const char* name, double value, const char* rule );
void print( const char* text );
double resolution();
long steps( double span );
double time_at_step( long step );

inline auto min( auto a, auto b )
{
  return b < a ? b : a;
}
inline auto max( auto a, auto b )
{
  return a < b ? b : a;
}
inline double clip( double value, double low, double high )
{
  return min( max( value, low ), high );
}
inline long modulo( long a, long b )
{
  if ( b == 0 )
  {
    refuse( "the right side of %", 0, "that it is not 0" );
  }
  return a % b;
}
inline double modulo( auto a, auto b )
{
  return fmod( a, b );
}

// ---- Synapses. P points to the parameters, and S to the state, which starts with w.

struct SynapseModel
{
  const char* name;
  Range< Field > parameters, state;
  size_t parameter_bytes, state_bytes;
  bool learns, is_modulated, is_noisy;
  void ( *defaults )( void* P );
  void ( *derive )( void* P );  // Checks the parameters, and works out the internals.
  void ( *start )( void* P, void* S );
  void ( *rest )( void* P, void* S );  // Of those variables whose start only stands in for it.
  void ( *check )( void* P, void* S );
  bool post_acts_first = false;  // When a postsynaptic spike coincides with a presynaptic one.
};

extern const SynapseModel SYNAPSE;
double on_pre_spike( void* P, void* S, double t, Dice& dice );  // Gives what is emitted.
void on_post_spike( void* P, void* S, double t, Dice& dice );
void on_modulator_spike( void* P, void* S, double t, Dice& dice );
void pass_time( void* P, void* S, double t, double timestep, Dice& dice );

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
  if ( thread >= 256 )
  {
    return exp( x );
  }
  if ( x != last[ thread ].x )
  {
    last[ thread ] = { x, exp( x ) };
  }
  return last[ thread ].result;
}

// ---- Cells. A cell is made of parts: the membrane first, then each receptor. A receptor has a further copy for each
// set of parameter values that its connections have, and a slot for each connection that has state of its own.

// How every part starts.
struct Chain
{
  void *next_copy, *slots;
};

struct Part
{
  const char* suffix;
  size_t offset, bytes, slot_bytes;
  Range< Field > fields;
  long slot_count, is_signed, is_pooled, is_prepared;  // Offsets of the variables that have a meaning to the runtime.
  bool takes_release;
  using Hook = void ( * )( void* cell, void* part );
  Hook defaults, derive, start, check, settle;
  void ( *start_slot )( void* cell, void* part, void* slot );
};

struct Port
{
  const char* name;
  enum Kind
  {
    NONE,
    SUMMED,
    SLOTS,
    VOLTAGE
  } kind;
  size_t part;
  size_t column;  // In the ring buffer, if it is summed. Column 0 is the injected current.
  long partner_v = ABSENT, partner_weight = ABSENT, slot_w = ABSENT;  // Offsets in a slot.
  size_t count_column = 0;  // In the ring buffer, if the model must know of spikes whose weights sum to 0.
};

struct Arrival
{
  size_t port, rport;
  void* part;
  long slot;
  double weight, count, released;
  bool is_evoked;
  mutable double learned = NAN;  // The weight that a rule in the cell gave it.

  double total() const { return weight * released * count; }
};

// Steps to be taken in one go. There is only one if anything but the ring buffer has to be seen to.
struct Span
{
  long step, last_step;
  double *row, *first_row, *last_row;
  Range< Arrival > arrivals;
  bool has_partners;
  bool is_plain;  // No arrivals, no partners, and no further copies of a receptor.
  Dice dice;

  double arrived( size_t port, void* part, long slot, double& count ) const
  {
    double weight = 0, spikes = 0;
    for ( const Arrival& each : arrivals )
    {
      const bool is_meant = each.port == port and each.part == part and each.slot == slot;
      weight += is_meant * each.weight * each.count;
      spikes += is_meant * each.count;
    }
    count = max( spikes, 1. );
    return weight;
  }
};

struct CellModel
{
  const char* name;
  size_t bytes, columns;
  Range< Part > parts;
  Range< Port > ports;  // By number. Entry 0 is empty.
  size_t teacher, default_port, inhibitory_port;
  long v_now, v_mean;
  Range< size_t > busy_lines;  // Offsets of the cache lines that every step uses.
};

extern const CellModel CELL;
// Stops after a step in which the cell fires, and gives the number of spikes. The span is then what is left of it.
long advance( void* cell, Span& span );

// Dormand and Prince's Runge-Kutta pair of orders 5 and 4. Its last stage lies at the end of the step.
struct DormandPrince
{
  static constexpr int STAGES = 7;
  static constexpr double TIME[ STAGES ] = { 0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1, 1 };
  static constexpr double WEIGHT[ STAGES ][ STAGES ] = {
    {},
    { 1. / 5 },
    { 3. / 40, 9. / 40 },
    { 44. / 45, -56. / 15, 32. / 9 },
    { 19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729 },
    { 9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656 },
    { 35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84 },
  };
  static constexpr double ERROR_WEIGHT[ STAGES ] = { 71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200,
    22. / 525, -1. / 40 };
};

// Advances y by `span` ms in adaptive steps, whose length `trial` is kept from call to call.
// slopes( elapsed, y, dy ) gives the rates of change at `elapsed` ms into the span.
template < size_t N, class Slopes >
void integrate( double ( &y )[ N ], const double span, double& trial, const Slopes& slopes )
{
  using Method = DormandPrince;
  constexpr double TOLERANCE = 1e-7;
  double rates[ Method::STAGES ][ N ], next[ N ];
  const auto weighted = [ & ]( const double* weights, const int stages, const size_t i )
  {
    double sum = 0;
    for ( int stage = 0; stage < stages; ++stage )
    {
      sum += weights[ stage ] * rates[ stage ][ i ];
    }
    return sum;
  };
  slopes( 0, y, rates[ 0 ] );
  double left = span;
  for ( long tries = 0; left > 0; ++tries )
  {
    const double h = trial > 0 ? min( trial, left ) : left;
    for ( int stage = 1; stage < Method::STAGES; ++stage )
    {
      for ( size_t i = 0; i < N; ++i )
      {
        next[ i ] = y[ i ] + h * weighted( Method::WEIGHT[ stage ], stage, i );
      }
      slopes( span - left + Method::TIME[ stage ] * h, next, rates[ stage ] );
    }
    double error = 1e-4;  // In units of the tolerance.
    for ( size_t i = 0; i < N; ++i )
    {
      const double estimate = h * fabs( weighted( Method::ERROR_WEIGHT, Method::STAGES, i ) );
      error = isfinite( estimate ) ? max( error, estimate / ( TOLERANCE * ( 1 + fabs( y[ i ] ) ) ) ) : HUGE_VAL;
    }
    if ( error <= 1 )
    {
      for ( size_t i = 0; i < N; ++i )
      {
        y[ i ] = next[ i ];
        rates[ 0 ][ i ] = rates[ Method::STAGES - 1 ][ i ];
      }
      left -= h;
    }
    // The last step of a span is cut short, which says nothing against a longer one.
    trial = max( h * clip( 0.9 * pow( error, -0.2 ), 0.2, 5 ), left <= 0 ? trial : 0 );
    if ( tries > 1000000 )
    {
      refuse( "the step of its equations", h, "that they can be integrated; they are too stiff, or run away" );
    }
  }
}
}
#pragma GCC visibility pop
#endif
