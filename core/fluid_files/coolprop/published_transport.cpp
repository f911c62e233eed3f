// Correlations that CoolProp's files name and do not hold. Coefficients as read in CoolProp, not in the papers.
#include <helmflash/core/conventions.hpp>
#include <helmflash/core/fluid_files/coolprop/formulas.hpp>
#include <helmflash/core/text.hpp>
#include <numbers>

namespace helmflash::coolprop {
namespace {

// A line that starts with a blank goes on from the one before.
constexpr auto published = std::to_array<std::pair<std::string_view, std::string_view>>({
    // Neufeld, Janzen, Aziz, J. Chem. Phys. 57 (1972) 1100
    {"Neufeld", "Omega = 1.16145*Ts^-0.14874 + 0.52487*exp(-0.7732*Ts) + 2.16178*exp(-2.43787*Ts)"},
    // Chung, Ajlan, Lee, Starling, Ind. Eng. Chem. Res. 27 (1988) 671, with no association
    {"Chung", R"(
Omega = Omega - 6.435e-4*Ts^0.14874*sin(18.0323*Ts^-0.7683 - 7.27371)
polar = (131.3*dipole/sqrt(Vc*Tc))^4
w = [1, acentric, polar]
A1 = sum(w*[6.32402, 50.4119, -51.6801])
A2 = sum(w*[0.12102e-2, -0.11536e-2, -0.62571e-2])
A3 = sum(w*[5.28346, 254.209, -168.481])
A4 = sum(w*[6.62263, 38.0957, -8.46414])
A5 = sum(w*[19.7454, 7.63034, -14.3544])
A6 = sum(w*[-1.89992, -12.5367, 4.98529])
A7 = sum(w*[24.2745, 3.44945, -11.2913])
A8 = sum(w*[0.79716, 1.11764, 0.12348e-1])
A9 = sum(w*[-0.23816, 0.67695e-1, -0.8163])
A10 = sum(w*[0.68629e-1, 0.34793, 0.59256])
dilute = 4.0785e-6*sqrt(M*T)/(Vc^(2/3)*Omega)*(1 - 0.2756*acentric + 0.059035*polar)
Y = rho_molar*Vc/6e6
G1 = (1 - Y/2)/positive(1 - Y)^3
x = A4*Y
G2 = (A1*A4*if_less(x, 1e-4, 1 - x/2 + x^2/6, (1 - exp(-x))/x) + A2*G1*exp(A5*Y) + A3*G1)/(A1*A4 + A2 + A3)
mu = dilute*(1/G2 + A6*Y) + 36.344e-7*sqrt(M*Tc)/Vc^(2/3)*A7*Y^2*G2*exp(A8 + A9/Ts + A10/Ts^2))"},
    // Laesecke, Muzny, J. Phys. Chem. Ref. Data 46 (2017) 013107
    {"viscosity.dilute.CarbonDioxideLaeseckeJPCRD2017", R"(
x = T^(1/3)
S = 1749.35489318835 - 369.069300007128*sqrt(x) + 5423856.34887691*exp(-2.21283852168356*x)
S = S + (-269503.247933569 + 73145.021531826*x)*exp(-x) + 5.34368649509278*sqrt(T)
dilute = 0.0010055*sqrt(T)/S)"},
    {"viscosity.higher_order.CarbonDioxideLaeseckeJPCRD2017", R"(
Tr = T/216.592
d = rho/1178.53
unit = 1178.53^(2/3)*sqrt(8.31451*216.592)/(0.0440098^(1/6)*84446887.43579945)
dense = unit*(0.360603235428487*Tr*d^3 + (d^2 + d^8.06282737481277)/(Tr - 0.121550806591497)))"},
    // Huber, Sykioti, Assael, Perkins, J. Phys. Chem. Ref. Data 45 (2016) 013102
    {"conductivity.dilute.CarbonDioxideHuberJPCRD2016", R"(
Tr = T/304.1282
dilute = 1e-3*sqrt(Tr)/sum([0.0151874307, 0.028067404, 0.022856419, -0.0074162421]*Tr^-i))"},
    // Tariq et al., J. Phys. Chem. Ref. Data 43 (2014) 033101
    {"viscosity.dilute.Cyclohexane", "dilute = 0.19592e-6*sqrt(T)/exp(-1.5093 + 364.87/T - 39537/T^2)"},
    // Friend, Ingham, Ely, J. Phys. Chem. Ref. Data 20 (1991) 275
    {"viscosity.dilute.Ethane", R"(
Ts = T/245
C = [-3.0328138281, 16.918880086, -37.189364917, 41.288861858, -24.61592114, 8.9488430959, -1.8739245042,
 0.2096610139, -9.6570437074e-3]
dilute = 12.0085e-6*sum(C*(Ts^(1/3))^i)/sqrt(Ts))"},
    {"viscosity.higher_order.Ethane", R"(
tau = 305.33/T
d = rho_molar/6870
g = [0.47177003, -0.23950311, 0.39808301, -0.27343335, 0.3519226, -0.21101308, -0.00478579, 0.07378129, -0.030435255]
above = sum(g*d^[1, 1, 2, 2, 2, 3, 3, 4, 4]*tau^[0, 1, 0, 1, 1.5, 0, 2, 0, 1])
dense = 15.977e-6*above/positive(1 + d*(-0.30435286 + 0.001215675*tau)))"},
    {"conductivity.dilute.Ethane", "dilute = 0.276505e-3*mu0*(3.75 + (1.7104147 - 0.6936482*245/T)*(cp0/R - 2.5))"},
    // Avgeri, Assael, Huber, Perkins, J. Phys. Chem. Ref. Data 43 (2014) 033103
    {"viscosity.higher_order.Benzene", R"(
Tr = T/562.02
d = rho/304.792
f = -9.98945*d^2 + 86.0626*d/positive(2.74872 + 1.1113*Tr - d) - (134.133*d + 352.473*d^2)/(6.60989 + 88.4174*d^2)
dense = 1e-6*d^(2/3)*sqrt(Tr)*f)"},
    // The same, 44 (2015) 033101
    {"viscosity.higher_order.Toluene", R"(
Tr = T/591.75
d = rho/291.987
f = (19.919216*d - 2.6557905*d^4)/Tr + 135.904211*d^3/positive(7.9962719 + 11.014795*Tr - d^2) - 10.113817*d
dense = 1e-6*d^(2/3)*sqrt(Tr)*f)"},
    // Muzny, Huber, Kazakov, J. Chem. Eng. Data 58 (2013) 969
    {"viscosity.higher_order.Hydrogen", R"(
Tr = T/33.145
d = 0.011*rho
f = 0.0456334068*Tr + 0.232797868/Tr + 0.95832612*d^2/(0.127941189 + Tr) + 0.363576595*d^6
dense = 6.43449673e-6*d^2*exp(f))"},
    // Michailidou, Assael, Huber, Perkins, J. Phys. Chem. Ref. Data 42 (2013) 033104
    {"viscosity.higher_order.n-Hexane", R"(
Tr = T/507.82
d = rho/233.182
room = positive(10.60751253 + 8.628373915*Tr - 6.61346441*d + d^2 - 2.212724566*d*Tr)
f = 2.53402335/Tr - 9.724061002/(0.469437316 + Tr + 158.5571631*d^2) + 72.42916856*(1 + d)/room
dense = 1e-6*d^(2/3)*sqrt(Tr)*f)"},
    // Michailidou et al., J. Phys. Chem. Ref. Data 43 (2014) 023103
    {"viscosity.higher_order.n-Heptane", R"(
Tr = T/540.13
d = rho/232
room = positive(9.73449 + 9.519*Tr - 6.34076*d + d^2 - 2.51909*d*Tr)
dense = 1e-6*d^(2/3)*sqrt(Tr)*d*(22.15 - 15.0087*d + 3.71791*d^2 + 77.72818/room))"},
    // Cao, Meng, Wu, Vesovic, J. Phys. Chem. Ref. Data 45 (2016) 013103 and 023102
    {"viscosity.m-Xylene", R"(
Tr = T/616.89
d = rho_molar/2665
dilute = 0.22115e-6*sqrt(T)/exp(-1.4933 + 473.2/T - 57033/T^2)
initial = 1e-9*(13.2814 - 10862.4/T + 1664060/T^2)*rho_molar
n = [-0.26895, 0.320971, -0.0290018, 1.72866e-10, 14.7728, -18.9852, 17.1128]
f = sum(n*d^[6.8, 6.8, 3.3, 22, 1.6, 0.6, 0.4]*Tr^[0, -0.3, 0, -3.2, 0, 1, 0])
mu = dilute + initial + 1e-6*d^(2/3)*sqrt(Tr)*f)"},
    {"viscosity.o-Xylene", R"(
Tr = T/630.259
d = rho_molar/2684.5
dilute = 0.22225e-6*sqrt(T)/exp(-1.4933 + 473.2/T - 57033/T^2)
initial = 1e-9*(13.2814 - 10862.4/T + 1664060/T^2)*rho_molar
n = [-2.05581e-3, 2.65651e-3, 2.38762, 1.77616e-12, 10.4497, -18.2446, 15.9587]
f = sum(n*d^[10.3, 10.3, 3.3, 25, 1.7, 0.7, 0.4]*Tr^[0, -0.8, 0, -4.4, 0, 1, 0])
mu = dilute + initial + 1e-6*d^(2/3)*sqrt(Tr)*f)"},
    // Balogun, Riesco, Vesovic, J. Phys. Chem. Ref. Data 44 (2015) 013103
    {"viscosity.p-Xylene", R"(
d = rho_molar/2693.92
dilute = 0.22005e-6*sqrt(T)/exp(-1.4933 + 473.2/T - 57033/T^2)
initial = 1e-9*(13.2814 - 10862.4/T + 1664060/T^2)*rho_molar
f = sum([122.919, -282.329, 279.348, -146.776, 28.361, -0.004585]*d^[1.5, 2, 3, 4, 5, 11])
f = f + sum([15.337, -0.0004382, 0.00002307]*d^[1.5, 11, 15])/sqrt(T/616.168)
mu = dilute + initial + 1e-6*d^(2/3)*f)"},
    // Xiang, Laesecke, Huber, J. Phys. Chem. Ref. Data 35 (2006) 1597
    {"viscosity.Methanol", R"(
Ts = T/577.87
Tr = T/512.6
d = rho/273
Omega = 1.16145*Ts^-0.14874 + 0.52487*exp(-0.7732*Ts) + 2.16178*exp(-2.43787*Ts)
polar = 0.10225*Ts^-0.97346 + 0.10657*exp(-0.34528*Ts) - 0.44557*exp(-2.58055*Ts)
Omega = Omega*(1 + 0.4575^2/(1 + 0.95976e-3*0.4575^6)*polar)
dilute = 2.66957e-26*sqrt(32.04216*T)/(0.3408e-9^2*Omega)
b = [-19.572881, 219.73999, -1015.3226, 2471.01251, -3375.1717, 2491.6597, -787.26086, 14.085455, -0.34664158]
x = 6.02214129e23*0.3408e-9^3*rho_molar
gas = 1 + x*sum(b*Ts^-[0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2.5, 5.5]) + x^2*1.86222085e-3*Ts^3*exp(9.990338/sqrt(Ts))
size = sum([-1.181909, 0.503103, -0.6268461, 0.5169312, -0.2351349, 5.3980235e-2, -4.9069617e-3]*Tr^-i)
e = [4.018368, -4.23918, 2.24511, -0.5750698, 2.3021026e-2, 2.5696775e-2, -6.8372749e-3, 7.2707189e-4, -2.9255711e-5]
size = 0.7193422e-9*(size + d*sum(e*d^i))
y = 2*3.141592653589793/3*6.02214129e23*size^3*rho_molar
g = (1 - y/8)/positive(1 - y/4)^3
f = 1/(1 + exp(5*(d - 1)))
mu = dilute*(f*gas + (1 - f)*(1/g + 0.8*y + 0.761*g*y^2)))"},
    // Shan, Penoncello, Jacobsen, ASHRAE Transactions 106 (2000) 757
    {"viscosity.R23", R"(
Omega = exp(sum([0.4425728, -0.5138403, 0.1547566, -0.02821844, 0.001578286]*ln(T/243.91)^i))
dilute = 1.25*0.021357e-6*sqrt(70.014*T)/(0.4278^2*Omega)
d = rho_molar/32174
liquid = 0.1832*32.174/positive(1 - d)*sqrt(T)*exp(d/(1 - d)*771.23/(8.31451*T))
x = abs(rho_molar/1000 - 7.5114)
y = abs(T - 299.2793)
peak = 4*3.967*exp(-x - y)/((1 + exp(-2*x))*(1 + exp(-2*y)))
mu = (1 - d)^1.3163*dilute + 1e-6*(d^1.3163*liquid + peak))"},
    {"conductivity.R23", R"(
dilute = 1e-3*(0.05366*T - 2.537)
d = rho_molar/68345
liquid = 0.14914*68.345/positive(1 - d)*sqrt(T)*exp(d/(1 - d)*2508.58/(8.31451*T))
x = abs(rho_molar/1000 - 7.5114)
y = abs(T - 299.2793)
peak = 4*25*exp(-x - y)/((1 + exp(-2*x))*(1 + exp(-2*y)))
lambda = (1 - d)^0.94215*dilute + 1e-3*(d^0.94215*liquid + peak))"},
    // Laesecke, Perkins, Howley, Int. J. Refrigeration 19 (1996) 231
    {"conductivity.critical.R123",
     "critical = 0.486742e-2*exp(-100*(456.831/T - 1)^4 - 7.08535*(rho_molar/3596.417 - 1)^2)"},
    // Arp, McCarty, Friend, NIST (1998)
    {"viscosity.Helium", R"(
x = ln(min(T, 300))
d = rho/1000
B = sum([-47.5295259, 87.6799309, -42.0741589, 8.33128289, -0.589252385]*x^i)/x
C = sum([547.309267, -904.870586, 431.404928, -81.4504854, 5.37008433]*x^i)/x
D = sum([-1684.39324, 3331.0863, -1632.19172, 308.804413, -20.2936367]*x^i)/x
cold = 1e-7*exp(sum([-0.135311743, 1.00347841, 1.20654649, -0.149564551, 0.012520841]*x^i)/x)
dilute = if_less(100, T, 196e-7*T^0.71938*exp(12.451/T - 295.67/T^2 - 4.1249), cold)
mu = dilute + cold*(exp(d*B + d^2*C + d^3*D) - 1))"},
    // Friend, Ely, Ingham, J. Phys. Chem. Ref. Data 18 (1989) 583, which has a viscosity of its own
    {"conductivity.Methane", R"(
tau = 190.55/T
d = rho_molar/10139
Ts = T/174
C = [-3.0328138281, 16.918880086, -37.189364917, 41.288861858, -24.61592114, 8.9488430959, -1.8739245042,
 0.2096610139, -9.6570437074e-3]
mu0 = 10.5*sum(C*(Ts^(1/3))^i)/sqrt(Ts)
g = [0.41250137, -0.14390912, 0.10366993, 0.40287464, -0.24903524, -0.12953131, 0.06575776, 0.02566628, -0.03716526]
above = sum(g*d^[1, 1, 2, 2, 2, 3, 3, 4, 4]*tau^[0, 1, 0, 1, 1.5, 0, 2, 0, 1])
eta = mu0 + 12.149*above/(1 + d*(-0.38798341 + 0.03533815*tau))
dilute = 0.51828e-3*mu0*(3.75 + (1.45885 - 0.4377162/Ts)*(cp0/R - 2.5))
j = [2.4149207, 0.55166331, -0.52837734, 0.073809553, 0.24465507, -0.047613626]
dense = 6.29638e-3*(sum(j*d^[1, 3, 4, 4, 5, 5]*tau^[0, 0, 0, 1, 0, 1]) + 1.5554612*d^2/saturated)
t = 1 - 1/tau
r = max(abs(1 - d), 1e-16)
x = t*r^(-1/0.355)
theta = 1 + 0.287*max(1 - 6.098*x, 0)^0.71
scaled = 0.1133*r^-3.352*theta^0.732/(theta - 1.401*x*(theta + 0.535))
chi = if_less(max(abs(t), r), 0.03, scaled, 0.28631*d*tau*R*T/dp_drho)
F = exp(-2.646*sqrt(abs(t)) - 2.678*(1 - d)^2 + 0.637*(1 - d))
critical = 91.855e-3/(eta*tau^2)*(dp_dT/(max(rho, 1e-200)*R))^2*chi^0.4681*F
lambda = dilute + dense + critical)"},
    // Huber et al., J. Phys. Chem. Ref. Data 38 (2009) 101, with the critical factor
    {"viscosity.Water", R"(
Tr = T/647.096
d = rho/322
dilute = 1e-4*sqrt(Tr)/sum([1.67752, 2.20462, 0.6366564, -0.241605]*Tr^-i)
x = 1/Tr - 1
H0 = sum([0.520094, 0.0850895, -1.08374, -0.289555]*x^i)
H1 = sum([0.222531, 0.999115, 1.88797, 1.26613, 0, 0.120573]*x^i)
H2 = sum([-0.281378, -0.906851, -0.772479, -0.489837, -0.25704]*x^i)
H = [H0, H1, H2, 0.161913 + 0.257399*x, -0.0325372 + 0.0698452*x^3, 0.00872102*x^4, -0.00435673*x^3 - 5.93264e-4*x^5]
c = xi/1.9e-9
q = xi/1.1e-9
short = c*q^5*(1 - c + c^2 - 765/504*q^2)/5
cosine = 1/sqrt(1 + q^2)
sine = q*cosine
w = sqrt(abs(c - 1)/(c + 1))*sine/(1 + cosine)
L = if_less(1, c, ln((1 + w)/(1 - w)), 2*atan(w))
long = sine*((3 - 4*sine^2)/12 - cosine/(2*c) + 1/c^2 - 5/4) - ((1 - 1.5*c^2)*atan(q) - abs(c^2 - 1)^1.5*L)/c^3
mu = dilute*exp(d*sum(H*(d - 1)^i) + 0.068*if_less(xi, 0.3817016416e-9, short, long)))"},
    // Huber et al., J. Phys. Chem. Ref. Data 41 (2012) 033102
    {"conductivity.Water", R"(
Tr = T/647.096
d = rho/322
dilute = 1e-3*sqrt(Tr)/sum([2.443221e-3, 1.323095e-2, 6.770357e-3, -3.454586e-3, 4.096266e-4]*Tr^-i)
y = (d - 1)^i
L0 = sum([1.60397357, -0.646013523, 0.111443906, 0.102997357, -0.0504123634, 0.00609859258]*y)
L1 = sum([2.33771842, -2.78843778, 1.53616167, -0.463045512, 0.0832827019, -0.00719201245]*y)
L2 = sum([2.19650529, -4.54580785, 3.55777244, -1.40944978, 0.275418278, -0.0205938816]*y)
L3 = sum([-1.21051378, 1.60812989, -0.621178141, 0.0716373224]*y)
L4 = sum([-2.720337, 4.57586331, -3.18369245, 1.1168348, -0.19268305, 0.012913842]*y)
lambda = dilute*exp(d*sum([L0, L1, L2, L3, L4]*(1/Tr - 1)^i)))"},
});

}  // namespace

Lines published_lines(const std::string& name) {
  for (const auto& [known, text] : published) {
    if (known == name)
      return split(replaced(std::string(text.substr(text.starts_with('\n') ? 1 : 0)), {{"\n ", " "}}), '\n');
  }
  throw Unsupported(name.substr(name.rfind('.') + 1));
}

CriticalEnhancement enhancement_of_water() {
  // The paper's amplitude, 177.8514, is R0 in its reduced units.
  constexpr double cut_off = 0.4e-9;
  constexpr double R0 =
      177.8514e-9 / (322 * 461.51805 * 647.096) * 6 * std::numbers::pi * cut_off / conventions::boltzmann;
  return {R0, 0.13e-9, 0.06, cut_off, 1.5 * 647.096, 22.064e6, 0.63 / 1.239};
}

}  // namespace helmflash::coolprop
