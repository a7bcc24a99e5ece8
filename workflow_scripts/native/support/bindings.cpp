#include "support/bindings.hpp"

#include <nanobind/stl/function.h>
#include <unistd.h>

#include <csignal>

#include "support/model_file.hpp"
#include "support/quantised.hpp"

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

std::optional<std::string> decompress(std::string_view data) {
  nb::gil_scoped_acquire gil;
  const nb::object whole = nb::module_::import_("smtflow.base.formats.packed_arrays")
                               .attr("decompressed")(nb::bytes(data.data(), data.size()));
  if (whole.is_none()) return std::nullopt;
  const auto bytes = nb::cast<nb::bytes>(whole);
  return std::string(bytes.c_str(), bytes.size());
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
  ModelReader::decompress = decompress;
  module.attr("PACKED") = kPackedFlag;
  module.def("quantise", [](const ArrayView<float, 1>& values, int8_t most_steps) {
    const std::string bytes = quantise({values.data(), values.size()}, most_steps);
    return nb::bytes(bytes.data(), bytes.size());
  });
  module.def(
      "write_model",
      [](const Path& path, std::string_view kind, uint32_t version,
         const std::vector<std::pair<std::string, nb::ndarray<nb::ro, nb::c_contig>>>& sections) {
        ModelWriter model(path, kind, version);
        for (const auto& [name, bytes] : sections) {
          model.add_array(name,
                          std::string_view(static_cast<const char*>(bytes.data()), bytes.nbytes()));
        }
        model.commit();
      });
  nb::class_<Workspace>(module, "Workspace")
      .def(nb::init<Path, size_t, Workspace::Plan>(), "folder"_a, "limit_bytes"_a, "plan"_a)
      .def_prop_ro("spilled_bytes", &Workspace::spilled_bytes);
  nb::class_<ModelReader>(module, "ModelReader")
      .def(nb::init<const Path&, std::string_view, uint32_t>(), ReleaseGil())
      .def_prop_ro("version", &ModelReader::version)
      .def_prop_ro("is_packed", &ModelReader::is_packed)
      .def_prop_ro("names", &ModelReader::names)
      .def(
          "bytes",
          [](const ModelReader& model, std::string_view name) {
            const std::string_view bytes = model.bytes(name);
            return nb::ndarray<nb::numpy, const uint8_t>(bytes.data(), {bytes.size()});
          },
          nb::rv_policy::reference_internal);
}
