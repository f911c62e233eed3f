#include <fmt/format.h>

#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/system/spool.hpp>
#include <helmflash/io/tecplot/reader.hpp>
#include <helmflash/io/tecplot/zone.hpp>
#include <helmflash/io/text/header.hpp>

namespace helmflash::io {
namespace {

using tecplot::Token;
using tecplot::Tokens;

constexpr std::size_t max_zone_variables = 4'000'000;
// What "5*0.0" and its like may add, so that a short file cannot fill the disk.
constexpr double free_repeats = 4e6, repeats_for_each_number = 1000;

/// Where one zone's values of one variable lie in the spool.
struct Run {
  std::uint64_t first = 0, count = 0;
  std::uint32_t stride = 1;
  bool in_cells = false, passive = false;
};

class TecplotReader final : public FileReader {
 public:
  TecplotReader(LineReader& lines, const ReadOptions& options) : FileReader(lines.origin()) {
    Tokens tokens(lines);
    read_head(tokens);
    inputs_ = choose_inputs(labels_, options, origin_, author_);
    while (tokens.current().kind != Token::Kind::end) read_record(tokens);
    find_states();
    lines.add_note(inputs_.notes);
  }

  std::optional<std::uint64_t> row_count() const override { return starts_.back(); }
  void seek(std::uint64_t row) override { row_ = row; }

 private:
  static std::vector<Label> read_names(Tokens& tokens) {
    std::vector<Label> labels;
    for (; !tokens.current().starts_record() && !tokens.current().is_value(); tokens.advance()) {
      const Token& token = tokens.current();
      if (labels.size() > max_columns) tokens.refuse(fmt::format("more than the limit of {} variables", max_columns));
      if (token.text.size() > 1024) tokens.refuse("a variable's name is longer than the limit of 1024 bytes");
      if (token.kind == Token::Kind::list && !labels.empty() && labels.back().name.size() < 1024) {
        labels.back().name += fmt::format(" {}", token.text);
      } else if (token.kind != Token::Kind::equals) {
        labels.push_back({std::string(trimmed(token.text))});
      }
    }
    return labels;
  }

  /// Up to the first zone, or to numbers that have none.
  void read_head(Tokens& tokens) {
    while (!tokens.current().is("variables")) {
      if (tokens.current().kind == Token::Kind::end) tokens.refuse("no VARIABLES record names the columns");
      if (lower_case(tokens.current().text).starts_with("fluent")) author_ = Author::fluent;
      tokens.advance();
    }
    tokens.advance();
    labels_ = read_names(tokens);
  }

  void read_record(Tokens& tokens) {
    const bool is_zone = tokens.current().is("zone");
    const bool repeats_names = tokens.current().is("variables");
    const bool is_bare = tokens.current().is_value() && runs_.empty();
    const bool is_figure =
        tokens.current().is("geometry") || tokens.current().is("text") || tokens.current().is("varauxdata");
    if (!is_bare) tokens.advance();
    if (is_zone || is_bare) return read_values(tokens, tecplot::read_zone(tokens, labels_.size(), zone_count() + 1));
    // Files are often joined end to end.
    if (repeats_names && !std::ranges::equal(read_names(tokens), labels_, {}, &Label::name, &Label::name))
      tokens.refuse("the variables differ from those at the start of the file");
    for (; !tokens.current().starts_record(); tokens.advance()) {
      if (!is_figure && tokens.current().is_value()) tokens.refuse("these numbers belong to no ZONE");
    }
  }

  /// Spools numbers until the next record, or until there are `most`. Unless `width` is 0, each line must have so many.
  std::uint64_t spool_values(Tokens& tokens, std::uint64_t most, std::size_t width) {
    std::uint64_t count = 0;
    for (; count < most && !tokens.current().starts_record(); tokens.advance()) {
      const std::string_view text = tokens.current().text;
      if (width > 0 && count % width == 0 && tokens.left_on_line() != width)
        tokens.refuse(fmt::format("expected {} numbers but found {}", width, tokens.left_on_line()));
      repeats_left_ += repeats_for_each_number;
      if (const auto value = parse_number(text); value && tokens.current().kind == Token::Kind::word) {
        spool_.push(*value), ++count;
        continue;
      }
      const double times = parse_number(text.substr(0, text.find('*'))).value_or(0);
      if (!tokens.current().is_value() || times < 1 || times != std::floor(times))
        tokens.refuse(fmt::format("'{}' is not a number", text.substr(0, 40)));
      repeats_left_ -= times;
      if (repeats_left_ < 0 || times > double(most - count))
        tokens.refuse(
            fmt::format("'{}' repeats past the zone's end, or past the limit of repeats", text.substr(0, 40)));
      const double value = parse_number(text.substr(text.find('*') + 1)).value_or(NAN);
      for (auto left = std::uint64_t(times); left > 0; --left, ++count) spool_.push(value);
    }
    return count;
  }

  void read_values(Tokens& tokens, const tecplot::Zone& zone) {
    const std::size_t number = zone_count() + 1;
    if (runs_.size() + labels_.size() > max_zone_variables)
      tokens.refuse(fmt::format("zones times variables are more than the limit of {}", max_zone_variables));
    const auto own = std::uint32_t(std::ranges::count_if(zone.variables, &tecplot::Variable::has_values));
    const auto size_of = [&](const tecplot::Variable& v) { return v.in_cells ? zone.cells : zone.nodes.value_or(0); };
    std::uint64_t promised = 0;
    for (const tecplot::Variable& variable : zone.variables) promised += variable.has_values() ? size_of(variable) : 0;

    std::uint64_t next = spool_.size();
    // Rows may be appended to an ordered zone after its size is written.
    const bool is_open = zone.is_ordered && !zone.is_block && own > 0;
    // With no size to go by, only the lines show that a number is missing.
    const bool goes_by_lines = !zone.nodes && tokens.left_on_line() == own;
    const std::uint64_t found = spool_values(tokens, is_open ? UINT64_MAX : promised, goes_by_lines ? own : 0);
    if (found < promised || (is_open && found % own != 0)) {
      tokens.refuse(fmt::format("zone {} is cut short: {} numbers, where {} variables need {}", number, found, own,
                                std::max(promised, (found / own + 1) * own)));
    }
    if (found > promised && zone.nodes && surplus_zones_++ == 0)
      inputs_.notes.push_back(fmt::format("zone {} has {} rows, not the {} that it declares; all were read", number,
                                          found / own, *zone.nodes));
    skip_connectivity(tokens, zone, number);

    for (std::size_t v = 0; v < labels_.size(); ++v) {
      const tecplot::Variable& variable = zone.variables[v];
      Run run{next, is_open ? found / own : size_of(variable), zone.is_block ? 1 : own, variable.in_cells,
              variable.passive};
      if (variable.shared_from > 0 && !variable.passive) {
        run = run_of(variable.shared_from - 1, v);
        if (zone.nodes && run.count != (run.in_cells ? zone.cells : *zone.nodes))
          tokens.refuse(fmt::format("zone {} shares '{}' with a zone of another size", number, labels_[v].name));
      }
      if (variable.has_values()) next += zone.is_block ? run.count : 1;
      runs_.push_back(run);
    }
  }

  /// Its length shows whether the values before it were all there.
  static void skip_connectivity(Tokens& tokens, const tecplot::Zone& zone, std::size_t number) {
    std::uint64_t count = 0;
    for (; !tokens.current().starts_record(); tokens.advance()) ++count;
    const std::optional<std::uint64_t> expected = zone.is_ordered ? 0 : zone.connectivity;
    if (count == 0 || count == expected.value_or(count)) return;
    tokens.refuse(
        fmt::format("zone {} has {} numbers after its values, where its size calls for {}", number, count, *expected));
  }

  std::size_t zone_count() const { return runs_.size() / labels_.size(); }
  const Run& run_of(std::size_t zone, std::size_t variable) const { return runs_[zone * labels_.size() + variable]; }

  bool has_states(std::size_t zone) const {
    return std::ranges::none_of(inputs_.columns, [&](const InputColumn& input) {
      return input.is_needed() && run_of(zone, input.index).passive;
    });
  }

  bool lies_with_states(std::size_t zone, std::size_t variable) const {
    const Run &run = run_of(zone, variable), &input = run_of(zone, inputs_[0].index);
    return !run.passive && run.in_cells == input.in_cells && run.count == input.count;
  }

  void find_states() {
    std::vector<bool> passes(labels_.size(), zone_count() == 0);
    std::size_t idle_zones = 0;
    for (std::size_t zone = 0; zone < zone_count(); ++zone) {
      starts_.push_back(starts_.back() + (has_states(zone) ? run_of(zone, inputs_[0].index).count : 0));
      idle_zones += has_states(zone) ? 0 : 1;
      if (!has_states(zone)) continue;
      for (const InputColumn& input : inputs_.columns) {
        if (!input.is_needed() || lies_with_states(zone, input.index)) continue;
        throw InputError(fmt::format("{}: in zone {}, one of '{}' and '{}' is at the nodes and the other in the cells",
                                     origin_, zone + 1, labels_[inputs_[0].index].name, labels_[input.index].name));
      }
      for (std::size_t v = 0; v < labels_.size(); ++v) passes[v] = passes[v] || lies_with_states(zone, v);
    }
    std::vector<std::string> left_out;
    for (std::size_t v = 0; v < labels_.size(); ++v) {
      if (!inputs_.takes(v)) passes[v] ? extras_.push_back(v) : left_out.push_back(labels_[v].name);
    }
    if (!left_out.empty())
      inputs_.notes.push_back(
          fmt::format("left out, as they have no values where the states are: {}", fmt::join(left_out, ", ")));
    if (idle_zones > 0)
      inputs_.notes.push_back(fmt::format("skipped {} zone(s) in which an input is passive", idle_zones));
  }

  /// Appends a variable's values in some rows of a zone.
  void append(std::size_t zone, std::size_t variable, std::uint64_t first, std::size_t count,
              std::vector<double>& out) {
    if (!lies_with_states(zone, variable)) return out.resize(out.size() + count, NAN);
    const Run& run = run_of(zone, variable);
    const std::uint64_t begin = run.first + first * run.stride, length = (count - 1) * run.stride + 1;
    // The variables of a POINT zone share one read.
    if (begin < loaded_from_ || begin + length > loaded_from_ + loaded_.size()) {
      loaded_from_ = begin - std::min<std::uint64_t>(begin, run.stride - 1);
      spool_.read(loaded_from_, std::min(begin + count * run.stride, spool_.size()) - loaded_from_, loaded_);
    }
    for (std::size_t i = 0; i < count; ++i) out.push_back(loaded_[begin - loaded_from_ + i * run.stride]);
  }

  void read_rows(InputChunk& chunk, std::size_t limit) override {
    const bool has_zones = zone_count() > 1;
    for (std::size_t k = 0; k < inputs_.columns.size(); ++k) chunk.input(k).clear();
    chunk.extras.resize(extras_.size() + (has_zones ? 1 : 0));
    for (std::size_t k = 0; k < chunk.extras.size(); ++k) {
      ExtraColumn& extra = chunk.extras[k];
      extra.clear();
      const bool is_zone = k == extras_.size();
      extra.name = is_zone ? "zone" : labels_[extras_[k]].name;
      extra.kind = is_zone ? ExtraColumn::Kind::integer : ExtraColumn::Kind::real;
      extra.type.kind = is_zone ? 'i' : 'f';
    }
    const std::uint64_t end =
        std::min<std::uint64_t>(starts_.back(), row_ + std::min(limit, 2'000'000 / labels_.size()));
    while (row_ < end) {
      const auto zone = std::size_t(std::ranges::upper_bound(starts_, row_) - starts_.begin() - 1);
      const std::uint64_t first = row_ - starts_[zone];
      const std::size_t count = std::min(end, starts_[zone + 1]) - row_;
      for (std::size_t k = 0; k < inputs_.columns.size(); ++k)
        append(zone, inputs_[k].index, first, count, chunk.input(k));
      for (std::size_t k = 0; k < extras_.size(); ++k) append(zone, extras_[k], first, count, chunk.extras[k].reals);
      if (has_zones) chunk.extras.back().integers.resize(chunk.size(), std::int64_t(zone + 1));
      row_ += count;
    }
    for (std::size_t k = 0; k < inputs_.columns.size(); ++k) inputs_[k].to_si.apply(chunk.input(k));
  }

  Author author_ = Author::solver;
  std::vector<Label> labels_;
  Spool spool_;
  std::vector<Run> runs_;                 ///< For each zone, each variable's.
  std::vector<std::uint64_t> starts_{0};  ///< Each zone's first row, and then the end.
  std::vector<std::size_t> extras_;
  std::vector<double> loaded_;
  std::uint64_t loaded_from_ = 0, row_ = 0;
  std::size_t surplus_zones_ = 0;
  double repeats_left_ = free_repeats;
};

}  // namespace

bool is_tecplot(const std::vector<std::string>& lines) {
  bool has_variables = false, has_title = false;
  for (const std::string& line : lines) {
    const std::string start = lower_case(trimmed(line).substr(0, 200));
    const std::string key = replaced(start, {{" ", ""}, {"\t", ""}});
    if (start.starts_with('#')) continue;
    has_title = has_title || key.starts_with("title=");
    // A logger's "Variables = 2" is a count, and no list of names.
    const bool lists_names = key.starts_with("variables=") && key.find_first_of(",;0123456789", 10) != 10;
    has_variables = has_variables || lists_names || (has_title && key.find("variables=") != std::string::npos);
    if (has_variables && start.starts_with("zone")) return true;
    // Rows with no zone are Tecplot's only if they are plain numbers; the rest is delimited text under such a header.
    const Cells cells = cells_of(line, line.find(',') != std::string::npos ? ',' : ' ');
    const auto is_plain = [](const std::string& cell) { return parse_number(cell).has_value(); };
    if (!cells.empty() && is_plain(cells[0])) return has_variables && std::ranges::all_of(cells, is_plain);
  }
  return false;
}

std::unique_ptr<FileReader> tecplot_reader(LineReader& lines, const ReadOptions& options) {
  return std::make_unique<TecplotReader>(lines, options);
}

}  // namespace helmflash::io
