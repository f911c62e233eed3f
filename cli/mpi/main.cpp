// helmflash-mpi: the same command, with its ranks sharing the job.
#include <hdf5.h>
#include <mpi.h>

#include <helmflash/cli/settings.hpp>

namespace {

class MpiCommunicator final : public helmflash::io::Communicator {
 public:
  MpiCommunicator() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  void broadcast(std::string& text) override {
    int length = int(text.size());
    MPI_Bcast(&length, 1, MPI_INT, 0, MPI_COMM_WORLD);
    text.resize(std::size_t(length));
    MPI_Bcast(text.data(), length, MPI_CHAR, 0, MPI_COMM_WORLD);
  }

  void sum(std::span<std::uint64_t> counts) override {
    MPI_Allreduce(MPI_IN_PLACE, counts.data(), int(counts.size()), MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  }

  void share_file(std::int64_t access_list) override {
    if (H5Pset_fapl_mpio(access_list, MPI_COMM_WORLD, MPI_INFO_NULL) < 0)
      throw helmflash::IoError("parallel HDF5 is not available");
  }

 private:
  int rank_ = 0, size_ = 1;
};

}  // namespace

int main(int argc, char** argv) {
  bool started = false;
  const int code = helmflash::cli::run(argc, argv, [&] {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    started = true;
    return std::make_unique<MpiCommunicator>();
  });
  if (!started) return code;
  // The other ranks may be waiting for this one. Under --strict all fail together, and rank 0 reports first.
  if (code == helmflash::cli::no_answer) MPI_Barrier(MPI_COMM_WORLD);
  if (code != 0) MPI_Abort(MPI_COMM_WORLD, code);
  MPI_Finalize();
  return 0;
}
