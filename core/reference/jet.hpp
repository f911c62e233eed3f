// Jets, under the names that released programs use.
#pragma once

#include <helmflash/core/numerics/jet.hpp>

namespace helmflash::reference {

using numerics::Jet;

}  // namespace helmflash::reference
