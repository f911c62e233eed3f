#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cstring>
#include <helmflash/cli/mpi/choose_communicator.hpp>
#include <helmflash/cli/report.hpp>

namespace helmflash::cli {
namespace {

using Command = int(const Settings&, io::Communicator&);

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "helmflash " HELMFLASH_VERSION);
    app_.require_subcommand(0, 1);
    add_shared_options(app_);

    CLI::App* state = add_evaluating("state", "One state: helmflash state T=300 p=1MPa", run_state);
    arguments(state, "INPUTS",
              "Two of T, p, rho, h, s, u and Q, as NAME=VALUE with an optional unit; for two streams also Y or X", 2,
              3);
    state->add_flag("--json", settings_.json, "Print JSON");

    CLI::App* eval = add_writing("eval", "The states of a file: helmflash eval states.csv -o out.h5", run_eval);
    arguments(eval, "FILE",
              "CSV, .xlsx, Tecplot, a solver's text, .npy, HDF5, netCDF-4, MATLAB v7.3 or VTK; - is standard input", 1);
    eval->add_option("--inputs", settings_.inputs,
                     "The input columns, where the file does not say: T,p or T[C],p[bar] or T=NAME,p=NAME or T=3,p=2 "
                     "or T=flow/T,p=flow/p; for two streams also Y=NAME, or X=NAME for a mole fraction");
    eval->add_option("--rest", settings_.rest, "Of two streams, the one that all the file's other species count as");
    eval->add_option("--sheet", settings_.sheet, "Of a workbook, by name or number; default: the one that has inputs");
    eval->add_option("--gauge", settings_.gauge, "The absolute pressure that the file's pressures are measured from");
    eval->add_option("--kinematic", settings_.kinematic,
                     "The density by which an incompressible solver divided its pressure");
    eval->add_option("--encoding", settings_.encoding,
                     "Of text that is not Unicode, such as GBK, CP949 or CP932; default: detected");
    eval->add_option("--data", settings_.data, "Of a mesh; default: each that has the inputs")
        ->check(CLI::IsMember({"point", "cell"}));
    eval->add_option("--decimal", settings_.decimal, "How to read 1,250")->check(CLI::IsMember({"point", "comma"}));

    CLI::App* table =
        add_writing("table", "A grid: helmflash table T=300:700:1000 p=0.1MPa:100MPa:1000:log -o table.h5", run_table);
    arguments(table, "AXES", "Two of NAME=FIRST:LAST:COUNT[:log]; the first is slowest. For two streams also Y", 2, 3);
    add_table_options(*table);

    CLI::App* plot = add_evaluating(
        "plot", "A picture: helmflash plot map T=300:700 p=1kPa:100MPa:log --props cp -o cp.png", run_plot);
    plot->add_option("KIND", settings_.arguments,
                     "ph, ts, map AXIS AXIS, error AXIS AXIS with a table's options, or mix with that command's inputs")
        ->required()
        ->expected(1, 6);
    plot->add_option("-o,--output", settings_.output, "An .svg or .png file")->required();
    add_format(*plot);
    add_table_options(*plot);

    arguments(add_writing("sat", "The saturation curve: helmflash sat T=270:670:41", run_sat), "AXIS", "In T or p", 1);

    arguments(
        add_writing("mix", "The adiabatic mixing line: helmflash mix T=363 T_with=900 p=6MPa --with nitrogen", run_mix),
        "INPUTS",
        "Each stream's T, the pressure, the first stream's p_injection if it comes through a nozzle, and an axis in Y; "
        "-o FILE.png draws the line",
        3, 5);

    CLI::App* fluids = add("fluids", "List the fluids, or describe or export one", run_fluids);
    fluids->add_option("NAME", settings_.arguments, "A built-in fluid, a fluid file or a blend")->expected(0, 1);
    fluids->add_option("--export", settings_.export_path, "Write its fluid file, or a mixture's pair file");
    fluids->add_option("--format", settings_.format, "Of the exported file")
        ->check(CLI::IsMember({"helmflash", "coolprop"}));
    add_shared_options(*fluids);

    CLI::App* fit =
        add("fit", "Fit a fluid, or a pair of fluids, to data: helmflash fit spec.json -o fluid.json", run_fit);
    arguments(fit, "SPEC", "A fit specification", 1);
    fit->add_option("-o,--output", settings_.output, "The fluid file or pair file to write")->required();
    add_no_mpi(*fit);
    fit->add_option("--deviations", settings_.deviations,
                    "Where the table of deviations goes; default: beside the fluid file");

    add_shared_options(*add("info", "Kokkos version, execution space, instruction set and threads", run_info));
  }

  int run(int argc, char** argv, const StartMpi& start_mpi) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& success) {
      return app_.exit(success);
    } catch (const CLI::ParseError& error) {
      throw InputError(std::string(error.what()) + " (see --help)");
    }
    if (command_ == nullptr)
      throw InputError("name a command: state, eval, table, sat, mix, plot, fluids, fit or info (see --help)");
    resolve(InstructionSet::automatic);
    const bool writes_rows =
        command_ == run_eval || command_ == run_table || command_ == run_sat || command_ == run_mix;
    const std::unique_ptr<io::Communicator> communicator =
        writes_rows ? choose_communicator(app_.get_subcommands().at(0)->get_name(), settings_, start_mpi)
                    : std::make_unique<io::Communicator>();
    if (settings_.options().backend != Backend::kokkos) stay_on_host();
    if (settings_.threads > 0) start_kokkos(settings_.threads);
    const int code = command_(settings_, *communicator);
    if (settings_.loaded_mixture) report_hot_components(*settings_.loaded_mixture, *communicator);
    return code;
  }

 private:
  CLI::App* add(const std::string& name, const std::string& summary, Command* command) {
    return app_.add_subcommand(name, summary)->callback([this, command] { command_ = command; });
  }

  CLI::App* add_evaluating(const std::string& name, const std::string& summary, Command* command) {
    CLI::App* app = add(name, summary, command);
    add_shared_options(*app);
    return app;
  }

  CLI::App* add_writing(const std::string& name, const std::string& summary, Command* command) {
    CLI::App* app = add_evaluating(name, summary, command);
    app->add_option("-o,--output", settings_.output,
                    "A .csv, .npy, .h5 or .nc file, or a mesh for a mesh; without it, CSV goes to standard output");
    add_format(*app);
    return app;
  }

  void add_format(CLI::App& app) {
    app.add_option("--format", settings_.format, "Those after hdf5 are for tables only")
        ->check(CLI::IsMember({"csv", "npy", "h5", "hdf5", "openfoam", "su2", "rgp", "starccm", "moose", "vtk"}));
  }

  void add_no_mpi(CLI::App& app) {
    app.add_flag("--no-mpi", settings_.no_mpi, "Under an MPI launcher, do this process's job alone");
  }

  void add_table_options(CLI::App& app) {
    app.add_option("--tolerance", settings_.tolerance,
                   "Choose the counts that the axes leave out, for this relative interpolation error")
        ->check(CLI::Range(1e-12, 1.0));
    app.add_option("--max-nodes", settings_.max_nodes,
                   "The size limit of a solver's table and of --tolerance; default 4e6")
        ->check(CLI::Range(4.0, 1e9));
    app.add_option("--operating-point", settings_.operating_point,
                   "For SU2 and MOOSE: where their iterations start, as T=350,p=60MPa; default: the table's middle");
    app.add_option("--energy", settings_.energy, "For OpenFOAM: enthalpy or internal energy; default h")
        ->check(CLI::IsMember({"h", "e"}));
  }

  void arguments(CLI::App* app, const std::string& name, const std::string& help, int least, int most = 0) {
    app->add_option(name, settings_.arguments, help)->required()->expected(least, std::max(least, most));
  }

  void add_shared_options(CLI::App& app) {
    app.add_option("--fluid", settings_.fluid,
                   "A built-in fluid, by name, formula or CAS number, a fluid file (ours, CoolProp's or REFPROP's), or "
                   "a blend: diesel, gasoline, n-heptane:0.4+n-undecane:0.6")
        ->capture_default_str();
    app.add_option("--with", settings_.with,
                   "A second stream, such as nitrogen. Each state then has Y, the mass fraction of the first");
    app.add_option("--basis", settings_.basis, "Of a blend's fractions; default mole")
        ->check(CLI::IsMember({"mole", "mass", "volume"}));
    app.add_option("--pairs", settings_.pairs,
                   "A file of pair parameters that go before the built-in ones, or 'published'");
    app.add_option("--props", settings_.props, "Output columns, such as rho[g/cm3],h,cp,viscosity,dp_drho_T");
    app.add_option("--backend", settings_.backend,
                   "The fast kernels; the same, kept off a GPU; or the slow scalar reference")
        ->check(CLI::IsMember({"kokkos", "cpu", "reference"}));
    app.add_option("--precision", settings_.precision,
                   "Single is float in and out, within 1e-4 of double; default double")
        ->check(CLI::IsMember({"single", "double"}));
    app.add_option("--threads", settings_.threads, "Default: OMP_NUM_THREADS, or every core")
        ->check(CLI::Range(1, 1024));
    app.add_option("--reference-state", settings_.reference_state, "The zero of h and s")
        ->check(CLI::IsMember({"gost", "nbp", "native"}));
    app.add_option("--phase", settings_.phase, "Continue this phase past saturation, to its spinodal")
        ->check(CLI::IsMember({"liquid", "gas"}));
    app.add_flag("--extrapolate", settings_.extrapolate,
                 "Answer for hot gas while the equation stays physical, up to 3 p_max, and past the melting line");
    add_no_mpi(app);
    app.add_flag("--strict", settings_.strict, "Exit with 3, and write no file, if any state has no answer");
  }

  CLI::App app_{"Helmholtz-energy properties of n-tridecane and other fuels, in mass-based SI units.", "helmflash"};
  Settings settings_;
  Command* command_ = nullptr;
};

int complain(const std::exception& error, int code) {
  report(error.what());
  return code;
}

}  // namespace

int run(int argc, char** argv, const StartMpi& start_mpi) try {
  const int code = CommandLine().run(argc, argv, start_mpi);
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
    throw IoError(fmt::format("standard output: cannot write: {}", std::strerror(errno)));
  return code;
} catch (const InputError& error) {
  return complain(error, bad_usage);
} catch (const std::exception& error) {
  return complain(error, io_failure);
}

}  // namespace helmflash::cli
