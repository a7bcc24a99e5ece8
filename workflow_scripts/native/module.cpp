// The extension module: one submodule for each job that declares SMTFLOW_BINDINGS.
#include "support/bindings.hpp"
#include "support/error.hpp"

namespace {

void raise_input_error(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const smtflow::InputError& error) {
    // A message may quote bytes of a damaged file, so decoding must not fail.
    const auto text = [](const std::string& bytes) {
      return nb::steal(PyUnicode_DecodeUTF8(bytes.data(), bytes.size(), "replace"));
    };
    const bool is_of_model = dynamic_cast<const smtflow::ModelError*>(&error) != nullptr;
    const nb::object type =
        nb::module_::import_("smtflow.base.errors").attr(is_of_model ? "ModelError" : "InputError");
    const nb::object raised = type(text(error.what()), text(error.remedy),
                                   error.path.empty() ? nb::none() : text(error.path),
                                   error.line == 0 ? nb::none() : nb::cast(error.line));
    PyErr_SetObject(type.ptr(), raised.ptr());
  }
}

}  // namespace

NB_MODULE(_native, module) {
  // Python need not free at exit what is still in use, such as a server's models.
  nanobind::set_leak_warnings(false);
  nb::register_exception_translator(raise_input_error);
  for (const auto& [name, bind] : smtflow::Bindings::all()) {
    nb::module_ submodule = module.def_submodule(name.c_str());
    bind(submodule);
  }
}
