// CoreNEURON 9.0 lacks the function behind NMODL's random_setids. It never needs it: NEURON initialises the model and
// hands the streams over with their ids set. Build with
//     nrnivmodl -coreneuron -incflags "-include $PWD/mod/ps_coreneuron.h" mod
#ifdef CORENEURON_BUILD
#define nrnran123_setids(...) ((void) 0)
#endif
