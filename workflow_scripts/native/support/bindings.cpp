#include "support/bindings.hpp"

#include <nanobind/stl/function.h>
#include <unistd.h>

#include <csignal>

#include "support/model_file.hpp"

using namespace smtflow;

namespace {

// Readers run without the GIL, so each use of the Python object takes it.
LineReader::Source open_compressed(const Path& path) {
  nb::gil_scoped_acquire gil;
  const std::shared_ptr<nb::object> blocks(
      new nb::object(nb::module_::import_("smtflow.base.io.compression").attr("blocks")(path)),
      [](nb::object* object) {
        nb::gil_scoped_acquire gil;
        delete object;
      });
  blocks->attr("send")(nb::none());
  return [blocks](std::span<char> buffer) {
    nb::gil_scoped_acquire gil;
    const auto block = nb::cast<nb::bytes>(blocks->attr("send")(buffer.size()));
    return std::string_view(block.c_str(), block.size()).copy(buffer.data(), buffer.size());
  };
}

}  // namespace

SMTFLOW_BINDINGS(support, module) {
  // Reading a mapped file that has shrunk raises SIGBUS, from which nothing can recover.
  module.def("explain_bus_errors", [](std::string text) {
    static std::string message;
    message = std::move(text);
    std::signal(SIGBUS,
                [](int) { _exit(write(STDERR_FILENO, message.data(), message.size()) ? 1 : 2); });
  });
  LineReader::open_compressed = open_compressed;
  module.def("write_model", [](const Path& path, std::string_view kind, uint32_t version,
                               const std::vector<std::pair<std::string, nb::bytes>>& sections) {
    ModelWriter model(path, kind, version);
    for (const auto& [name, bytes] : sections) {
      model.add_array(name, std::string_view(bytes.c_str(), bytes.size()));
    }
    model.commit();
  });
  nb::class_<Workspace>(module, "Workspace")
      .def(nb::init<Path, size_t, Workspace::Plan>(), "folder"_a, "limit_bytes"_a, "plan"_a)
      .def_prop_ro("spilled_bytes", &Workspace::spilled_bytes);
  nb::class_<ModelReader>(module, "ModelReader")
      .def(nb::init<const Path&, std::string_view, uint32_t>(), ReleaseGil())
      .def_prop_ro("version", &ModelReader::version)
      .def(
          "bytes",
          [](const ModelReader& model, std::string_view name) {
            const std::string_view bytes = model.bytes(name);
            return nb::ndarray<nb::numpy, const uint8_t>(bytes.data(), {bytes.size()});
          },
          nb::rv_policy::reference_internal);
}
