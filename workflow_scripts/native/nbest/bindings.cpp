#include "support/bindings.hpp"

#include "nbest/nbest_file.hpp"

using namespace smtflow;

SMTFLOW_BINDINGS(nbest, module) {
  module.def("format", [](size_t sentence, const std::vector<std::string_view>& texts,
                          const std::vector<std::string>& names, ArrayView<float, 2> features,
                          ArrayView<float> scores) {
    const std::string lines =
        nbest_file::format(sentence, texts, names, as_span(features), as_span(scores));
    return nb::bytes(lines.data(), lines.size());
  });
  nb::class_<nbest_file::Reader>(module, "Reader")
      .def(nb::init<const Path&>())
      .def("feature_names", &nbest_file::Reader::feature_names)
      .def("next", [](nbest_file::Reader& reader, size_t limit) -> nb::object {
        auto list = reader.next(limit);
        if (!list) return nb::none();
        const size_t rows = list->texts.size();
        nb::list texts;
        for (const std::string& text : list->texts) {
          PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), text.size(), "strict");
          if (decoded == nullptr) throw nb::python_error();
          texts.append(nb::steal(decoded));
        }
        return nb::make_tuple(
            texts, to_numpy(std::move(list->features), {rows, reader.feature_names().size()}),
            to_numpy(std::move(list->scores)));
      });
}
