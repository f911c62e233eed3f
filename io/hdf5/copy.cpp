#include <hdf5_hl.h>

#include <helmflash/io/hdf5/attributes.hpp>
#include <helmflash/io/hdf5/copy.hpp>
#include <map>

namespace helmflash::io::hdf5 {

void attach_scales(hid_t file, hid_t dataset, const std::vector<std::string>& scales) {
  for (unsigned axis = 0; axis < scales.size(); ++axis) {
    if (!scales[axis].empty())
      check(H5DSattach_scale(dataset, Handle(H5Dopen2(file, scales[axis].c_str(), H5P_DEFAULT)), axis));
  }
}

std::vector<std::string> copy_datasets(const Layout& input, hid_t file, FreeNames& names) {
  if (input.file.empty()) return {};
  const Handle source(H5Fopen(input.file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  // Attributes go by hand, since those that point to other datasets would point to nothing here.
  const Handle bare(H5Pcreate(H5P_OBJECT_COPY));
  check(H5Pset_copy_object(bare, H5O_COPY_WITHOUT_ATTR_FLAG));
  std::map<std::string, std::string> copies{{"", ""}};
  const auto copy = [&](const std::string& path, bool is_scale) {
    if (copies.contains(path)) return copies[path];
    const std::string name = names.take(path.substr(path.rfind('/') + 1), is_scale ? "_axis" : "_input");
    check(H5Ocopy(source, path.c_str(), file, name.c_str(), bare, H5P_DEFAULT));
    Attributes(Handle(H5Dopen2(source, path.c_str(), H5P_DEFAULT)))
        .copy_to(Handle(H5Dopen2(file, name.c_str(), H5P_DEFAULT)));
    return copies[path] = name;
  };
  const auto copy_scales = [&](std::vector<std::string> scales) {
    for (std::string& scale : scales) scale = copy(scale, true);
    return scales;
  };
  // netCDF numbers dimensions in the order in which it meets them.
  std::vector<std::string> own = copy_scales(input.scales);
  for (const CopiedDataset& dataset : input.datasets) {
    const std::string name = copy(dataset.path, dataset.is_scale);
    if (!dataset.is_scale)
      attach_scales(file, Handle(H5Dopen2(file, name.c_str(), H5P_DEFAULT)), copy_scales(dataset.scales));
  }
  return own;
}

}  // namespace helmflash::io::hdf5
