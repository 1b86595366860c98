// kernel.cpp is compiled together with the cells' runtime. This lets that be linked as a library with no cell in it.
#include "translated.h"

namespace pysyn
{
const CellModel CELL {};

long advance( void*, Span& )
{
  return 0;
}
}
