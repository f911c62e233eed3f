// Root finding, under the names that released programs use.
#pragma once

#include <helmflash/core/numerics/roots.hpp>

namespace helmflash::reference {

using numerics::bracketed_root;
using numerics::scanned_root;

}  // namespace helmflash::reference
