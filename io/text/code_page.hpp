// The code page of text that is not Unicode.
#pragma once

#include <string>
#include <string_view>

namespace helmflash::io {

/// A name that iconv knows; "" where the bytes show nothing but Windows-1251 or -1252, which `Decoder` tells apart.
std::string detect_code_page(std::string_view bytes);

}  // namespace helmflash::io
