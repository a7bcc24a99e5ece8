// What every bindings.cpp needs. No other source file includes nanobind.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <map>
#include <memory>
#include <span>

namespace nb = nanobind;
using namespace nb::literals;

namespace smtflow {

using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

template <class T, size_t Dimensions = 1>
using ArrayView = nb::ndarray<const T, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;

template <class T, class Shape>
std::span<const T> as_span(
    const nb::ndarray<const T, Shape, nb::c_contig, nb::device::cpu>& array) {
  return {array.data(), array.size()};
}

// Hands a vector to NumPy without copying it. Needs the GIL.
template <class T>
nb::ndarray<nb::numpy, T> to_numpy(std::vector<T> values, std::initializer_list<size_t> shape) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  T* data = owned->data();
  nb::capsule owner(owned.release(),
                    [](void* vector) noexcept { delete static_cast<std::vector<T>*>(vector); });
  return nb::ndarray<nb::numpy, T>(data, shape, owner);
}

template <class T>
nb::ndarray<nb::numpy, T> to_numpy(std::vector<T> values) {
  const size_t size = values.size();
  return to_numpy(std::move(values), {size});
}

struct Bindings {
  using Function = void (*)(nb::module_&);

  Bindings(const char* name, Function bind) { all().emplace(name, bind); }

  static std::map<std::string, Function>& all() {
    static std::map<std::string, Function> registered;
    return registered;
  }
};

}  // namespace smtflow

// Declares the submodule smtflow._native.<name>. The body that follows fills `module`.
#define SMTFLOW_BINDINGS(name, module)                                \
  static void bind_##name(nb::module_&);                              \
  static const smtflow::Bindings register_##name(#name, bind_##name); \
  static void bind_##name(nb::module_& module)
