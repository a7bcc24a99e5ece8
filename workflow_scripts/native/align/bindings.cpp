#include "support/bindings.hpp"

#include "align/aligner.hpp"
#include "align/symmetrise.hpp"

using namespace smtflow;

SMTFLOW_BINDINGS(align, module) {
  nb::class_<align::Schedule>(module, "Schedule")
      .def(nb::init<int, int, int, double, double>(), "samplers"_a, "sweeps"_a, "stem_length"_a,
           "null_prior"_a, "jump_smoothing"_a);
  module.def("align_direction", align::align_direction, ReleaseGil());
  module.def("symmetrise", align::symmetrise, ReleaseGil());
}
