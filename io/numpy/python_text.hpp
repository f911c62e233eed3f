// Python's escapes, which NumPy's headers and pandas' lists of names hold.
#pragma once

#include <string>
#include <string_view>

namespace helmflash::io {

/// The inside of a Python string as UTF-8.
std::string from_python(std::string_view text, bool latin1);

}  // namespace helmflash::io
