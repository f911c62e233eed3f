// Units by way of the UDUNITS library, whose spelling the CF conventions use.
#pragma once

#include <helmflash/io/units/units.hpp>
#include <string>

namespace helmflash::io {

/// From `unit` to `si`, or from the same for each mole. Only a temperature `has_zero` of its own; in any other unit a
/// degree is a difference. Engineers' spellings, such as Btu/hr-ft-F, are read too. For one thread at a time.
std::optional<Conversion> convert_by_udunits(std::string_view unit, const std::string& si, bool has_zero,
                                             double molar_mass);

/// Whether the library found its database.
bool has_udunits();

}  // namespace helmflash::io
