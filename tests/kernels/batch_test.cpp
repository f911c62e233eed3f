// A point's result depends on that point alone, and bad points spoil nothing.
#include <gmock/gmock.h>

#include <bit>
#include <helmflash/kernels/point.hpp>
#include <helmflash/tests/support/gtest_fluids.hpp>
#include <numeric>
#include <thread>

namespace helmflash::test {
namespace {

const std::vector<P> outputs{P::T, P::p, P::rho,   P::h,  P::s,      P::cp,
                             P::w, P::Q, P::phase, P::mu, P::lambda, P::fundamental_derivative};
constexpr std::array hostile{
    detail::not_a_number, detail::infinity, -detail::infinity, -1.0, 0.0, 5e-324, 1e-310, 1e308, -1e308};

/// States of every kind for a pair, one in twenty of them bad.
Points mixed_points(const Fluid& fluid, Inputs inputs) {
  const auto [x, y] = variables_of(inputs);
  const Points single = one_phase_points(fluid, 5000, 21);
  const Points wet = two_phase_points(fluid, 5000, 22);
  const Result a = fluid.eval(Inputs::T_p, single.x, single.y, {x, y});
  const Result b = fluid.eval(Inputs::T_Q, wet.x, wet.y, {x, y});
  Random random(23);
  Points points;
  for (std::size_t i = 0; i < single.size(); ++i) {
    const Result& from = random.uniform() < 0.3 || y == P::Q ? b : a;
    points.add(from[x][i], y == P::Q && i % 3 == 0 ? double(i % 2) : from[y][i]);
    if (i % 20 == 0) (i % 40 == 0 ? points.x : points.y).back() = hostile[i / 40 % hostile.size()];
  }
  return points;
}

/// Counts the rows of `part` that differ in any bit from rows[i] of `whole`.
std::size_t differences(const Result& whole, const Result& part, std::span<const std::size_t> rows) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    bool same = part.status[i] == whole.status[rows[i]];
    for (std::size_t c = 0; c < part.columns.size(); ++c) {
      same = same && std::bit_cast<std::uint64_t>(part.columns[c][i]) ==
                         std::bit_cast<std::uint64_t>(whole[part.properties[c]][rows[i]]);
    }
    count += same ? 0 : 1;
  }
  return count;
}

TEST(Batch, BitsDoNotDependOnThreadsLengthOrderOrOtherColumns) {
  const Fluid& fluid = fluid_named("n-dodecane");
  for (const Inputs inputs : all_inputs()) {
    const Points points = mixed_points(fluid, inputs);
    for (Options options : every_kernel()) {
      SCOPED_TRACE(name_of(inputs) + " " + describe(options));
      options.threads = 1;
      const Result whole = fluid.eval(inputs, points.x, points.y, outputs, options);
      options.threads = 2;
      std::vector<std::size_t> rows(points.size());
      std::iota(rows.begin(), rows.end(), 0);
      EXPECT_EQ(differences(whole, fluid.eval(inputs, points.x, points.y, outputs, options), rows), 0);
      for (const std::size_t length : {0, 1, 2, 7, 15, 16, 17, 31, 33, 2047, 2049, 5000}) {
        std::shuffle(rows.begin(), rows.end(), std::mt19937_64(length));
        Points some;
        for (std::size_t i = 0; i < length; ++i) some.add(points.x[rows[i]], points.y[rows[i]]);
        EXPECT_EQ(differences(whole, fluid.eval(inputs, some.x, some.y, outputs, options), {rows.data(), length}), 0)
            << length;
        EXPECT_EQ(differences(whole, fluid.eval(inputs, some.x, some.y, {P::w, P::h}, options), {rows.data(), length}),
                  0)
            << length;
      }
    }
  }
}

/// The stages leave out what no column reads.
TEST(Batch, AColumnAloneHasTheBitsThatItHasAmongAll) {
  const Fluid& fluid = fluid_named("n-dodecane");
  std::vector<P> all;
  for (const P property : named_properties()) {
    if (provides(fluid.definition(), property)) all.push_back(property);
  }
  for (const char* partial : {"dp_drho_s", "dh_dT_p"}) all.push_back(parse_property(partial));
  const auto same_bits = [](double a, double b) {
    return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
  };
  for (const Inputs inputs : {Inputs::T_rho, Inputs::T_p, Inputs::p_h, Inputs::rho_s}) {
    Points points = mixed_points(fluid, inputs);
    points.x.resize(300);
    points.y.resize(300);
    for (const Options& options : every_kernel()) {
      const Result together = fluid.eval(inputs, points.x, points.y, all, options);
      for (const P property : all) {
        const Result alone = fluid.eval(inputs, points.x, points.y, {property}, options);
        EXPECT_TRUE(std::ranges::equal(alone[property], together[property], same_bits))
            << name_of(inputs) << " " << name_of(property) << " " << describe(options);
      }
    }
  }
}

TEST(Batch, SinglePrecisionsBitsDependOnTheirStateAloneToo) {
  const Fluid& fluid = fluid_named("n-dodecane");
  const std::vector<P> wanted{P::T, P::p, P::rho, P::s, P::w, P::lambda};
  for (const Inputs inputs : all_inputs()) {
    const Points points = mixed_points(fluid, inputs);
    for (const Options& options : every_kernel()) {
      const auto widened = [&](std::span<const std::size_t> rows, const std::vector<P>& properties) {
        std::vector<float> x;
        std::vector<float> y;
        for (const std::size_t row : rows) x.push_back(float(points.x[row])), y.push_back(float(points.y[row]));
        const SingleResult single = fluid.eval_single(inputs, x, y, properties, options);
        Result result{properties, {}, single.status};
        for (const std::vector<float>& column : single.columns)
          result.columns.emplace_back(column.begin(), column.end());
        return result;
      };
      std::vector<std::size_t> rows(points.size());
      std::iota(rows.begin(), rows.end(), 0);
      const Result whole = widened(rows, wanted);
      for (const std::size_t length : {1, 31, 129, 2049}) {
        std::shuffle(rows.begin(), rows.end(), std::mt19937_64(length));
        const std::span some(rows.data(), length);
        EXPECT_EQ(differences(whole, widened(some, wanted), some), 0)
            << name_of(inputs) << " " << describe(options) << " " << length;
      }
    }
  }
}

TEST(Batch, AColumnMayBeAnInputOrComeTwice) {
  const Fluid& fluid = fluid_named("n-dodecane");
  const Points points = mixed_points(fluid, Inputs::p_h);
  for (const Options& options : every_kernel()) {
    const Result out = fluid.eval(Inputs::p_h, points.x, points.y, {P::w, P::h, P::T, P::w, P::T}, options);
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (!has_answer(out.status[i])) continue;
      ASSERT_EQ(out.columns[1][i], points.y[i]);
      ASSERT_EQ(out.columns[0][i], out.columns[3][i]);
      ASSERT_EQ(out.columns[2][i], out.columns[4][i]);
    }
  }
}

TEST(Batch, HostileInputsGetTheReferencesStatus) {
  const Fluid& fluid = fluid_named("n-dodecane");
  for (const Inputs inputs : all_inputs()) {
    const Result good =
        fluid.eval(Inputs::T_Q, std::array{450.0}, std::array{0.5}, {variables_of(inputs).x, variables_of(inputs).y});
    Points points;
    for (const double bad : hostile) {
      points.add(bad, good.columns[1][0]);
      points.add(good.columns[0][0], bad);
      for (const double other : hostile) points.add(bad, other);
    }
    const Result expected = fluid.eval(inputs, points.x, points.y, {P::T}, {.backend = Backend::reference});
    for (const Options& options : every_kernel()) {
      const Result found = fluid.eval(inputs, points.x, points.y, {P::T}, options);
      for (std::size_t i = 0; i < points.size(); ++i) {
        EXPECT_EQ(found.status[i], expected.status[i])
            << name_of(inputs) << " " << points.x[i] << " " << points.y[i] << " " << describe(options);
        EXPECT_EQ(std::isnan(found[P::T][i]), !has_answer(found.status[i]));
        if (!std::isfinite(points.x[i]) || !std::isfinite(points.y[i]))
          EXPECT_EQ(found.status[i], Status::invalid_input);
      }
    }
  }
  EXPECT_EQ(evaluate(fluid, Inputs::T_p, -300, 1e5, P::rho).status, Status::invalid_input);
  EXPECT_EQ(evaluate(fluid, Inputs::T_p, 300, -1e5, P::rho).status, Status::invalid_input);
  EXPECT_EQ(evaluate(fluid, Inputs::T_Q, 300, 1.5, P::rho).status, Status::invalid_input);
}

TEST(Batch, ManyThreadsShareOneFreshFluid) {
  const Points points = mixed_points(fluid_named("n-undecane"), Inputs::p_h);
  const Result expected = fluid_named("n-undecane").eval(Inputs::p_h, points.x, points.y, outputs);
  std::vector<std::size_t> rows(points.size());
  std::iota(rows.begin(), rows.end(), 0);
  const Fluid fresh("n-undecane");
  std::vector<std::jthread> threads(6);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (int k = 0; k < 5; ++k)
        EXPECT_EQ(differences(expected, fresh.eval(Inputs::p_h, points.x, points.y, outputs), rows), 0);
    });
  }
}

TEST(Batch, WrongRequestsAreRefused) {
  using testing::HasSubstr;
  using testing::ThrowsMessage;
  const Fluid& fluid = fluid_named("n-tridecane-huber2011");
  std::vector<double> x{300, 310};
  std::vector<Status> status(2);
  EXPECT_THAT([&] { fluid.eval(Inputs::T_p, x, std::array{1e5}, {P::rho}); },
              ThrowsMessage<InputError>(HasSubstr("second input has 1")));
  EXPECT_THAT([&] { fluid.eval(Inputs::T_p, x, x, {P::mu}); },
              ThrowsMessage<InputError>(HasSubstr("no viscosity model")));
  EXPECT_THAT([&] { fluid.eval(Inputs::T_p, x, x, {P(400)}); }, ThrowsMessage<InputError>(HasSubstr("not the code")));
  const std::array aliased{Column{P::rho, x}};
  EXPECT_THAT([&] { fluid.eval(Inputs::T_p, x, x, aliased, status); },
              ThrowsMessage<InputError>(HasSubstr("shares memory")));
}

TEST(Batch, AStatePastAViscosityPoleHasNoAnswer) {
  for (Options options : every_backend()) {
    options.extrapolate = true;
    EXPECT_EQ(evaluate(fluid_named("n-dodecane"), Inputs::T_p, 264, 4e8, P::rho, options).status, Status::extrapolated);
    EXPECT_EQ(evaluate(fluid_named("n-dodecane"), Inputs::T_p, 264, 4e8, P::mu, options).status, Status::out_of_range);
  }
}

}  // namespace
}  // namespace helmflash::test
