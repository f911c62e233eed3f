#include <algorithm>
#include <helmflash/kernels/mixture/phase.hpp>
#include <helmflash/kernels/physics/ideal.hpp>
#include <helmflash/kernels/physics/saturation.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/mixture/builders.hpp>

namespace helmflash::detail {
namespace {

/// The departure function times F, in the kinds of term that pure fluids have.
FluidDefinition departure_of(const BinaryPair& pair) {
  FluidDefinition part;
  part.name = pair.first + " + " + pair.second;
  for (const auto& [n, d, t, l, eta, epsilon, beta, gamma] : pair.departure) {
    if (eta == 0) {
      part.power.push_back({pair.F * n * std::exp(beta * gamma), d, t, beta == 0 ? l : 1, beta == 0 ? 1 : beta});
      continue;
    }
    // Completing the square.
    const double centre = epsilon - beta / (2 * eta);
    const double rest = beta * gamma + eta * (centre * centre - epsilon * epsilon);
    part.gaussian.push_back({pair.F * n * std::exp(rest), d, t, eta, centre, 0, 0});
  }
  return part;
}

void add_terms(const FluidDefinition& part, double weight, FluidDefinition& sum) {
  for (PowerTerm term : part.power) {
    term.n *= weight;
    const auto twin = std::ranges::find_if(sum.power, [&](const PowerTerm& other) {
      return other.d == term.d && other.t == term.t && other.l == term.l && other.g == term.g;
    });
    if (twin == sum.power.end()) {
      sum.power.push_back(term);
    } else {
      twin->n += term.n;
    }
  }
  const auto append = [&](auto list) {
    for (auto term : part.*list) (sum.*list).emplace_back(term).n *= weight;
  };
  append(&FluidDefinition::gaussian);
  append(&FluidDefinition::double_exponential);
  append(&FluidDefinition::associating);
  append(&FluidDefinition::non_analytic);
}

/// With the zero of h and s that the component's own model has.
void add_ideal(const FluidDefinition& fluid, const Model& pure, double x, IdealGas& sum) {
  const double weight = x * fluid.gas_constant / molar_R;
  for (const auto& [c, k] : fluid.ideal.power) sum.power.push_back({weight * c, k});
  for (const auto& [v, theta, q] : fluid.ideal.einstein) sum.einstein.push_back({weight * v, theta, q});
  const double T = fluid.T_triple;
  const Ideal<double> shifted = ideal_from_table(pure, T);
  const auto a = exact_ideal_energy(fluid, T);
  sum.h_offset += weight * (fluid.ideal.h_offset + double(shifted.u - (a[0] - T * a[1])) / pure.R);
  sum.s_offset += weight * (fluid.ideal.s_offset + double(shifted.s + a[1]) / pure.R);
  // It keeps its own cv.
  sum.power[0].c += x - weight;
}

Component component_for(const FluidDefinition& fluid, const Model& pure, int part) {
  const double T = std::max(0.7 * pure.Tc, pure.T_triple);
  Vaporisation<double> triple;
  vaporisation(pure, pure.T_triple, triple);
  return {.pure = &pure,
          .part = part,
          .molar_mass = fluid.molar_mass,
          .reducing = {fluid.T_reducing, 1 / fluid.rho_reducing},
          .ln_volume = -std::log(fluid.rho_reducing),
          .wilson = std::log(vapour_pressure(pure, T) / pure.pc) / (1 - pure.Tc / T),
          .T_frozen = conventions::frozen_factor * pure.T_triple,
          .clapeyron = pure.T_triple * triple.p[1] / triple.p[0],
          .moles = {}};
}

BinaryInteraction link_for(const MixtureDefinition::Link& interaction, const MixtureModel& model) {
  const double* a = model.component[interaction.i].reducing;
  const double* b = model.component[interaction.j].reducing;
  const auto term = [](double beta, double gamma, double mean) {
    return CrossTerm{2 * beta * gamma * mean, beta * beta};
  };
  return {interaction.i,
          interaction.j,
          {term(interaction.pair.betaT, interaction.pair.gammaT, std::sqrt(a[of_T] * b[of_T])),
           term(interaction.pair.betaV, interaction.pair.gammaV,
                std::pow(std::cbrt(a[of_volume]) + std::cbrt(b[of_volume]), 3) / 8)},
          BinaryInteraction::none};
}

}  // namespace

std::unique_ptr<BuiltMixture> build_mixture(const MixtureDefinition& mixture, std::span<const Model* const> pure) {
  auto built = std::make_unique<BuiltMixture>();
  MixtureModel& model = built->model;
  const auto add_part = [&](const FluidDefinition& terms) {
    MixturePart& part = built->parts.emplace_back();
    build_terms(terms, std::nullopt, part.terms, part.rare);
    return int(built->parts.size()) - 1;
  };
  model.T_lowest = infinity;
  for (const FluidDefinition& fluid : mixture.components) {
    const int i = model.count++;
    Component& component = model.component[i] = component_for(fluid, *pure[i], add_part(fluid));
    component.moles[0] = mixture.first[i] / mixture.molar_mass(mixture.first);
    component.moles[1] = mixture.has_two_streams() ? mixture.second[i] / mixture.molar_mass(mixture.second) : 0;
    if (mixture.fraction_of(i) == 0) continue;
    model.T_all_molten = std::max(model.T_all_molten, fluid.T_triple);
    model.T_lowest = std::min(model.T_lowest, fluid.T_triple * conventions::extrapolated_cold_factor);
    model.T_highest = std::max(model.T_highest, pure[i]->hottest.state);
  }
  for (const MixtureDefinition::Link& interaction : mixture.links) {
    BinaryInteraction& own = model.interaction[model.interaction_count++] = link_for(interaction, model);
    if (interaction.pair.F != 0) own.departure = add_part(departure_of(interaction.pair));
  }
  model.part = built->parts.data();
  model.T_min = mixture.T_min;
  model.T_max = mixture.T_max;
  model.p_max = mixture.p_max;
  return built;
}

FluidDefinition one_equation_of(const MixtureDefinition& blend, const MixtureModel& model) {
  FluidDefinition fluid = as_fluid(blend);
  fluid.mixture.reset();
  double x[max_components] = {};
  set_feed(model, 1.0, x);
  Reducing<double, max_components> reducing;
  set_reducing(model, of_T, x, reducing);
  fluid.T_reducing = reducing.value;
  set_reducing(model, of_volume, x, reducing);
  fluid.rho_reducing = 1 / reducing.value;
  fluid.ideal.power = {{0, 0}};
  for (int i = 0; i < model.count; ++i) {
    if (blend.fraction_of(i) == 0) continue;
    const FluidDefinition& component = blend.components[i];
    add_terms(component, x[i], fluid);
    add_ideal(component, *model.component[i].pure, x[i], fluid.ideal);
    fluid.ideal.s_offset -= x[i] * std::log(x[i] * fluid.rho_reducing / component.rho_reducing);
  }
  for (const auto& [i, j, pair] : blend.links) {
    if (blend.fraction_of(i) > 0 && blend.fraction_of(j) > 0) add_terms(departure_of(pair), x[i] * x[j], fluid);
  }
  return fluid;
}

}  // namespace helmflash::detail
