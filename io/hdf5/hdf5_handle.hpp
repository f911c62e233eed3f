// Ownership, errors and row ranges for HDF5's C interface.
#pragma once

#include <hdf5.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <string>
#include <utility>
#include <vector>

namespace helmflash::io::hdf5 {

/// HDF5 would print its error stack, and at exit retry closing a file that could not be written.
inline void quieten() {
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

/// What HDF5 reports when a call fails. The caller adds the file's name.
class Failure : public std::runtime_error {
 public:
  Failure() : std::runtime_error(innermost_cause()) {}

 private:
  static std::string innermost_cause() {
    std::string cause;
    const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
      if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
      return 0;
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
    const std::string key = "error message = '";
    const std::size_t at = cause.find(key);
    if (at != std::string::npos)
      cause = cause.substr(at + key.size(), cause.find('\'', at + key.size()) - at - key.size());
    std::replace(cause.begin(), cause.end(), '\n', ' ');
    return cause;
  }
};

template <class Code>
Code check(Code code) {
  if (code < 0) throw Failure();
  return code;
}

class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor): it stands for the identifier
  hid_t release() { return std::exchange(id_, -1); }

 private:
  hid_t id_ = -1;
};

inline Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, H5T_VARIABLE));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

inline std::vector<hsize_t> shape_of(hid_t space) {
  std::vector<hsize_t> shape(std::size_t(check(H5Sget_simple_extent_ndims(space))));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

/// Without the leading stroke.
inline std::string path_of(hid_t object) {
  std::string path(std::size_t(std::max<ssize_t>(H5Iget_name(object, nullptr, 0), 0)), '\0');
  H5Iget_name(object, path.data(), path.size() + 1);
  return path.substr(path.empty() ? 0 : 1);
}

/// Covers `count` elements from `first` on, in storage order, with as few boxes as it can. Calls
/// transfer(memory space, file space, elements done so far) for each.
template <class Transfer>
void for_each_box(hid_t dataset, hsize_t first, hsize_t count, const Transfer& transfer) {
  const Handle space(H5Dget_space(dataset));
  const std::vector<hsize_t> shape = shape_of(space);
  if (shape.empty() && count > 0) return transfer(space, space, 0);
  for (hsize_t done = 0; done < count;) {
    std::vector<hsize_t> start(shape.size());
    std::vector<hsize_t> extent(shape.size(), 1);
    hsize_t rest = first + done;
    hsize_t elements = 1;
    bool growing = true;
    for (std::size_t k = shape.size(); k-- > 0; rest /= shape[k]) {
      start[k] = rest % shape[k];
      if (!growing) continue;
      extent[k] = std::min(shape[k] - start[k], (count - done) / elements);
      elements *= extent[k];
      growing = extent[k] == shape[k] && elements <= count - done;
    }
    check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr));
    transfer(Handle(H5Screate_simple(int(extent.size()), extent.data(), nullptr)), space, done);
    done += elements;
  }
}

}  // namespace helmflash::io::hdf5
