// Reads a formula's lines into nodes. Lists are written out, constants folded, and repeated work shared.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <functional>
#include <helmflash/core/error.hpp>
#include <helmflash/core/numerics/operate.hpp>
#include <map>
#include <tao/pegtl.hpp>
#include <tuple>

namespace helmflash {
namespace {

using Node = Formula::Node;

constexpr std::size_t max_nodes = 20000;
constexpr int max_brackets = 32;

/// A number, or a list of them, as nodes.
struct Operand {
  std::vector<int> nodes;
  /// The length of the list `i`, and of what is made from it and numbers alone, is that of the list that it meets.
  enum Shape { number, elastic, list } shape = number;

  int at(std::size_t k) const { return nodes[shape == number ? 0 : k]; }
};

/// A stack machine, which the grammar drives.
class NodeMaker {
 public:
  std::vector<Node> nodes;
  std::map<std::string, Operand, std::less<>> names;
  std::string target;

  NodeMaker() {
    int input = 0;
    for (const char* name :
         {"T", "rho", "rho_molar", "R", "p", "cp0", "cv", "cp", "dp_dT", "dp_drho", "s_residual", "xi", "mu"})
      names[name] = {{make({Node::given, input++})}};
    Operand& index = names["i"] = {{}, Operand::elastic};
    for (int k = 0; k < max_formula_list; ++k) index.nodes.push_back(constant(k));
  }

  void push_number(double value) { stack_.push_back({{constant(value)}}); }

  void push_name(std::string_view name) {
    const auto found = names.find(name);
    if (found == names.end()) throw InputError(fmt::format("'{}' has no value", name));
    stack_.push_back(found->second);
  }

  void assign() { names[target] = take(1)[0]; }

  void apply(Node::Kind kind) {
    each(2, [&](const int* x) { return kind == Node::power ? raise(x[0], x[1]) : make({kind, x[0], x[1]}); });
  }

  void negate() {
    each(1, [&](const int* x) { return minus(x[0]); });
  }

  /// `name` is a function's, or empty for a list.
  void open(std::string_view name) { open_.emplace_back(name, stack_.size()); }

  void close() {
    const auto [name, first] = open_.back();
    open_.pop_back();
    name.empty() ? make_list(stack_.size() - first) : call(name, stack_.size() - first);
  }

 private:
  int make(Node node) {
    const auto known = [&](int position, int index) {
      return position >= node.operand_count() || nodes[index].kind == Node::constant;
    };
    if (node.operand_count() > 0 && known(0, node.a) && known(1, node.b) && known(2, node.c))
      return constant(numerics::operate(node, nodes[node.a].value, nodes[node.b].value, nodes[node.c].value));
    if (nodes.size() == max_nodes) throw InputError(fmt::format("more than the limit of {} operations", max_nodes));
    const auto [place, is_new] = made_.try_emplace(
        {node.kind, node.a, node.b, node.c, std::bit_cast<std::uint64_t>(node.value)}, int(nodes.size()));
    if (is_new) nodes.push_back(node);
    return place->second;
  }

  int constant(double value) { return make({.value = value}); }
  int minus(int x) { return make({Node::multiply, constant(-1), x}); }
  int if_less(int x, int y, int yes, int no) {
    return make({Node::if_negative, make({Node::subtract, x, y}), yes, no});
  }

  int raise(int base, int exponent) {
    if (nodes[exponent].kind != Node::constant)
      return make({Node::exp, make({Node::multiply, exponent, make({Node::ln, base})})});
    const double value = nodes[exponent].value;
    if (!(std::abs(value) <= 200)) throw InputError("an exponent must lie between -200 and 200");
    return value == 0 ? constant(1) : value == 1 ? base : make({.kind = Node::power, .a = base, .value = value});
  }

  std::vector<Operand> take(std::size_t count) {
    std::vector<Operand> taken(stack_.end() - std::ptrdiff_t(count), stack_.end());
    stack_.resize(stack_.size() - count);
    return taken;
  }

  /// Replaces the top `count` operands by f of them, entry by entry.
  void each(std::size_t count, const std::function<int(const int*)>& f) {
    const std::vector<Operand> operands = take(count);
    Operand out = *std::ranges::max_element(operands, {}, &Operand::shape);
    for (const Operand& operand : operands) {
      if (operand.shape == Operand::list && operand.nodes.size() != out.nodes.size())
        throw InputError(fmt::format("a list of {} meets one of {}", out.nodes.size(), operand.nodes.size()));
    }
    for (std::size_t k = 0; k < out.nodes.size(); ++k) {
      int x[4] = {};
      for (std::size_t n = 0; n < count; ++n) x[n] = operands[n].at(k);
      out.nodes[k] = f(x);
    }
    stack_.push_back(out);
  }

  void make_list(std::size_t count) {
    if (count > max_formula_list) throw InputError(fmt::format("a list holds at most {} numbers", max_formula_list));
    Operand list{{}, Operand::list};
    for (const Operand& entry : take(count)) {
      if (entry.shape != Operand::number) throw InputError("a list holds numbers, not lists");
      list.nodes.push_back(entry.nodes[0]);
    }
    stack_.push_back(list);
  }

  void add_up() {
    const Operand list = take(1)[0];
    if (list.shape != Operand::list) throw InputError("sum needs a list");
    int total = list.nodes[0];
    for (std::size_t k = 1; k < list.nodes.size(); ++k) total = make({Node::add, total, list.nodes[k]});
    stack_.push_back({{total}});
  }

  void call(const std::string& name, std::size_t count) {
    const std::size_t wanted = name == "if_less" ? 4 : name == "min" || name == "max" ? 2 : 1;
    if (count != wanted) throw InputError(fmt::format("{} takes {} values, not {}", name, wanted, count));
    if (name == "sum") return add_up();
    each(count, [&](const int* x) {
      if (name == "exp") return make({Node::exp, x[0]});
      if (name == "ln") return make({Node::ln, x[0]});
      if (name == "atan") return make({Node::atan, x[0]});
      if (name == "sin") return make({Node::sin, x[0]});
      if (name == "sqrt") return raise(x[0], constant(0.5));
      if (name == "abs") return make({Node::if_negative, x[0], minus(x[0]), x[0]});
      if (name == "min") return if_less(x[1], x[0], x[1], x[0]);
      if (name == "max") return if_less(x[0], x[1], x[1], x[0]);
      if (name == "if_less") return if_less(x[0], x[1], x[2], x[3]);
      if (name == "positive") return make({Node::if_negative, minus(x[0]), x[0], constant(NAN)});
      throw InputError(fmt::format("'{}' is not a function", name));
    });
  }

  std::vector<Operand> stack_;
  std::vector<std::pair<std::string, std::size_t>> open_;
  std::map<std::tuple<int, int, int, int, std::uint64_t>, int> made_;
};

namespace grammar {

using namespace tao::pegtl;

template <char C>
using Sign = pad<one<C>, blank>;

struct Sum;
struct Digits : plus<digit> {};
struct Number : seq<sor<seq<Digits, opt<one<'.'>, star<digit>>>, seq<one<'.'>, Digits>>,
                    opt<one<'e', 'E'>, opt<one<'+', '-'>>, Digits>> {};
struct Name : identifier {};
struct Function : seq<at<identifier, Sign<'('>>, identifier> {};
struct Entries : list_must<Sum, Sign<','>> {};
struct ListStart : one<'['> {};
struct Bracketed : sor<if_must<Function, Sign<'('>, Entries, one<')'>>, if_must<ListStart, Entries, one<']'>>> {};
struct Atom : pad<sor<Number, Bracketed, Name, if_must<one<'('>, Sum, one<')'>>>, blank> {};
template <class Of>
struct Negative : if_must<Sign<'-'>, Of> {};
template <char C, Node::Kind Kind, class Right>
struct Operation : if_must<Sign<C>, Right> {};
struct Power : seq<Atom, opt<Operation<'^', Node::power, sor<Negative<Atom>, Atom>>>> {};
struct Factor : sor<Negative<Power>, Power> {};
struct Product : seq<Factor, star<sor<Operation<'*', Node::multiply, Factor>, Operation<'/', Node::divide, Factor>>>> {
};
struct Sum : seq<Product, star<sor<Operation<'+', Node::add, Product>, Operation<'-', Node::subtract, Product>>>> {};
struct Target : identifier {};
struct Line : must<star<blank>, Target, Sign<'='>, Sum, eof> {};

template <class Rule>
struct Action : nothing<Rule> {};

template <char C, Node::Kind Kind, class Right>
struct Action<Operation<C, Kind, Right>> {
  static void apply0(NodeMaker& maker) { maker.apply(Kind); }
};

template <class Of>
struct Action<Negative<Of>> {
  static void apply0(NodeMaker& maker) { maker.negate(); }
};

template <>
struct Action<Number> {
  static void apply(const auto& text, NodeMaker& maker) {
    double value = 0;
    if (std::from_chars(text.begin(), text.end(), value).ec != std::errc())
      throw InputError(text.string() + " is too large or too small");
    maker.push_number(value);
  }
};

template <>
struct Action<Name> {
  static void apply(const auto& text, NodeMaker& maker) { maker.push_name(text.string_view()); }
};

template <>
struct Action<Function> {
  static void apply(const auto& text, NodeMaker& maker) { maker.open(text.string_view()); }
};

template <>
struct Action<ListStart> {
  static void apply0(NodeMaker& maker) { maker.open(""); }
};

template <>
struct Action<Bracketed> {
  static void apply0(NodeMaker& maker) { maker.close(); }
};

template <>
struct Action<Target> {
  static void apply(const auto& text, NodeMaker& maker) { maker.target = text.string(); }
};

}  // namespace grammar

void read_line(const std::string& line, NodeMaker& maker) try {
  if (line.size() > max_formula_line) throw InputError(fmt::format("is longer than {} bytes", max_formula_line));
  int depth = 0;
  for (const char c : line) {
    depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (depth > max_brackets) throw InputError(fmt::format("has brackets deeper than {} levels", max_brackets));
  }
  tao::pegtl::parse<grammar::Line, grammar::Action>(tao::pegtl::memory_input(line, ""), maker);
  maker.assign();
} catch (const tao::pegtl::parse_error& error) {
  throw InputError(fmt::format("cannot be read at column {}; write name = value", error.positions()[0].column));
}

}  // namespace

Formula::Formula(std::vector<std::string> lines, const std::string& result) : lines_(std::move(lines)) {
  if (lines_.size() > max_formula_lines) throw InputError(fmt::format("has more than {} lines", max_formula_lines));
  NodeMaker maker;
  maker.names.erase(result);
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    try {
      read_line(lines_[k], maker);
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {}: {}", k + 1, error.what()));
    }
  }
  const auto node_of = [&](const std::string& name) {
    const auto found = maker.names.find(name);
    if (found == maker.names.end() || found->second.shape != Operand::number)
      throw InputError(fmt::format("must set '{}' to a number", name));
    return found->second.nodes[0];
  };

  std::vector<bool> needed(maker.nodes.size());
  needed[node_of(result)] = needed[node_of("dilute")] = true;
  const auto operands = [](Node& node) { return std::array{&node.a, &node.b, &node.c}; };
  for (std::size_t k = needed.size(); k-- > 0;) {
    for (int n = 0; needed[k] && n < maker.nodes[k].operand_count(); ++n) needed[*operands(maker.nodes[k])[n]] = true;
  }
  std::vector<int> place(needed.size());
  for (std::size_t k = 0; k < needed.size(); ++k) {
    if (!needed[k]) continue;
    place[k] = int(nodes_.size());
    Node& node = nodes_.emplace_back(maker.nodes[k]);
    for (int n = 0; n < node.operand_count(); ++n) *operands(node)[n] = place[*operands(node)[n]];
  }
  result_ = place[node_of(result)];
  dilute_ = place[node_of("dilute")];
}

bool Formula::reads(FormulaInput quantity) const {
  return std::ranges::any_of(nodes_,
                             [&](const Node& node) { return node.kind == Node::given && node.a == int(quantity); });
}

}  // namespace helmflash
