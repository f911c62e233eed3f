"""CoolProp's numbers for quantities, input pairs and phases."""

from enum import IntEnum

(
    INVALID_PARAMETER, igas_constant, imolar_mass, iacentric_factor, irhomolar_reducing, irhomolar_critical,
    iT_reducing, iT_critical, irhomass_reducing, irhomass_critical, iP_critical, iP_reducing, iT_triple, iP_triple,
    iT_min, iT_max, iP_max, iP_min, idipole_moment, iHmolar_formation, iT, iP, iQ, iQmass, iTau, iDelta, iDmolar,
    iHmolar, iSmolar, iCpmolar, iCp0molar, iCvmolar, iUmolar, iGmolar, iHelmholtzmolar, iHmolar_residual,
    iSmolar_residual, iGmolar_residual, iHmolar_idealgas, iSmolar_idealgas, iUmolar_idealgas, iDmass, iHmass, iSmass,
    iCpmass, iCp0mass, iCvmass, iUmass, iGmass, iHelmholtzmass, iHmass_idealgas, iSmass_idealgas, iUmass_idealgas,
    iviscosity, iconductivity, isurface_tension, iPrandtl, ispeed_sound, iisothermal_compressibility,
    iisobaric_expansion_coefficient, iisentropic_expansion_coefficient, ifundamental_derivative_of_gas_dynamics,
    ialphar, idalphar_dtau_constdelta, idalphar_ddelta_consttau, ialpha0, idalpha0_dtau_constdelta,
    idalpha0_ddelta_consttau, id2alpha0_ddelta2_consttau, id3alpha0_ddelta3_consttau, iBvirial, iCvirial,
    idBvirial_dT, idCvirial_dT, iZ, iPIP, ifraction_min, ifraction_max, iT_freeze, iGWP20, iGWP100, iGWP500, iFH, iHH,
    iPH, iODP, iPhase, iundefined_parameter,
) = range(88)  # fmt: skip

(
    INPUT_PAIR_INVALID, QT_INPUTS, QmassT_INPUTS, PQ_INPUTS, PQmass_INPUTS, QSmolar_INPUTS, QmassSmolar_INPUTS,
    QSmass_INPUTS, QmassSmass_INPUTS, HmolarQ_INPUTS, HmolarQmass_INPUTS, HmassQ_INPUTS, HmassQmass_INPUTS,
    DmolarQ_INPUTS, DmolarQmass_INPUTS, DmassQ_INPUTS, DmassQmass_INPUTS, PT_INPUTS, DmassT_INPUTS, DmolarT_INPUTS,
    HmolarT_INPUTS, HmassT_INPUTS, SmolarT_INPUTS, SmassT_INPUTS, TUmolar_INPUTS, TUmass_INPUTS, DmassP_INPUTS,
    DmolarP_INPUTS, HmassP_INPUTS, HmolarP_INPUTS, PSmass_INPUTS, PSmolar_INPUTS, PUmass_INPUTS, PUmolar_INPUTS,
    HmassSmass_INPUTS, HmolarSmolar_INPUTS, SmassUmass_INPUTS, SmolarUmolar_INPUTS, DmassHmass_INPUTS,
    DmolarHmolar_INPUTS, DmassSmass_INPUTS, DmolarSmolar_INPUTS, DmassUmass_INPUTS, DmolarUmolar_INPUTS,
) = range(44)  # fmt: skip

(
    iphase_liquid, iphase_supercritical, iphase_supercritical_gas, iphase_supercritical_liquid, iphase_critical_point,
    iphase_gas, iphase_twophase, iphase_unknown, iphase_not_imposed,
) = range(9)  # fmt: skip

_numbers = {name: value for name, value in globals().items() if type(value) is int}
_pairs = {name: value for name, value in _numbers.items() if "INPUT" in name}
_phases = {name: value for name, value in _numbers.items() if name.startswith("iphase_")}

# The same again as enumerations, which is how newer scripts spell them.
input_pairs = IntEnum("input_pairs", _pairs)  # type: ignore[misc]
phases = IntEnum("phases", _phases)  # type: ignore[misc]
parameters = IntEnum(  # type: ignore[misc]
    "parameters", {name: value for name, value in _numbers.items() if name not in _pairs | _phases}
)
