// libFuzzer's entry point. The first byte picks the parser; any outcome but a result or an InputError is a fault.
#include <unistd.h>

#include <fstream>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/mixture.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/fit/pair_fit.hpp>
#include <helmflash/fit/spec.hpp>
#include <helmflash/io/axis.hpp>
#include <helmflash/io/headings/outputs.hpp>
#include <helmflash/io/headings/species_headings.hpp>
#include <helmflash/io/numpy/python_text.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/io/text/data_table.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <sstream>

namespace {

using namespace helmflash;

void read_all(io::Reader& reader) {
  io::InputChunk chunk;
  // A few bytes of Tecplot may stand for millions of rows.
  for (int turn = 0; turn < 100; ++turn) {
    reader.read(chunk, 64);
    if (chunk.size() == 0) return;
  }
}

std::string as_file(const std::string& text) {
  static const std::string path = "input-" + std::to_string(getpid());
  std::ofstream(path, std::ios::binary) << text;
  return path;
}

void parse(char parser, const std::string& text) {
  io::ReadOptions options;
  options.molar_mass = 0.18;
  if (parser == 'C' || parser == 'N') options.inputs = io::parse_wishes("T,p");
  if (parser == 'K') options.inputs = io::parse_wishes("T=3,p=2"), options.gauge = 1e5;
  static const auto streams = std::make_shared<const MixtureDefinition>(
      parse_mixture("n-decane", "nitrogen:0.9+carbon-dioxide:0.1", Basis::mole, {}));
  options.fluid = "fuel";
  if (parser == 'Y') options.mixture = streams;
  switch (parser) {
    case 'b': return void(parse_stream(text));
    case 'x': return void(format_pairs(parse_pairs(text, "in")));
    case 'Y':
    case 'c':
    case 'K':
    case 't':
    case 'C': return read_all(*io::text_reader(std::make_unique<std::istringstream>(text), "in", options));
    case 'n':
    case 'N': return read_all(*io::npy_reader(std::make_unique<std::istringstream>(text), "in", options));
    case 'r':
    case 'f': return void(format_fluid(parse_fluid(text, "in")));
    case 'm': return void(detail::compile(Formula(split(text, '\n'), "mu"), "in"));
    case 'a': return void(io::parse_axis(text, options.molar_mass).at(0));
    case 'p': return void(io::parse_output(text, options.molar_mass).heading());
    case 'h': return void(io::parse_species_heading({text})), void(io::find_fraction_unit(text));
    case 'l': return void(io::pickled_names(text));
    case 'i': return void(io::parse_wishes(text));
    case 's':
      return fit::is_pair_spec(as_file(text)) ? void(fit::read_pair_spec(as_file(text)))
                                              : void(fit::read_spec(as_file(text)));
    case 'd':
      for (const io::DataRow& row :
           io::read_data_table(as_file(text), {"property", "value"}, {"property", "t", "p", "value"}))
        row.number("value");
      return;
    default: return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  if (size > 0) parse(char(data[0]), std::string(data + 1, data + size));
  return 0;
} catch (const helmflash::InputError&) {
  return 0;
} catch (const helmflash::IoError&) {
  return 0;
}
