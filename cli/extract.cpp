

#include "commands.h"
#include "platform.h"
#include "reprise/export.hpp"

namespace reprise::cli {
namespace {

/// Songs share banks, so these are gathered first and each is written once. Safe to share between threads.
class BankShelf {
 public:
  void add(const std::vector<SoundBank>& banks) {
    const std::scoped_lock lock(mutex_);
    for (const SoundBank& bank : banks) banks_.try_emplace({bank.name, bank.identity}, bank);
  }

  void save(const Batch& batch, const std::string& output) const {
    UniqueNames names;
    double done = 0;
    for (const auto& [key, bank] : banks_) {
      if (interrupted()) break;
      batch.console().progress(bank.name, done++ / static_cast<double>(banks_.size()));
      const std::string folder = names.claim(bank.name);
      const Result<> saved = bank.files().and_then([&](const std::vector<NamedBytes>& files) {
        Result<> result;
        for (auto file = files.begin(); result && file != files.end(); ++file)
          result = batch.outputs().save(fmt::format("{}/banks/{}/{}", output, folder, file->name), file->bytes);
        return result;
      });
      if (!saved) batch.console().error(saved.error().message);
    }
    batch.console().end_progress();
  }

 private:
  std::mutex mutex_;
  std::map<std::pair<std::string, std::uint64_t>, SoundBank> banks_;
};

/// Takes the banks that no song plays too. False if there are none.
bool shelve_banks_at(const std::string& path, const Batch& batch, BankShelf& shelf) {
  bool found = false;
  for (const std::string& file : batch.session().inputs_at(path)) {
    // The batch has already reported the files that cannot be read.
    const std::vector<SoundBank> banks = open_banks(batch.session(), file).value_or(std::vector<SoundBank>());
    shelf.add(banks);
    found |= !banks.empty();
  }
  return found;
}

void run_extract(InputOptions options, const std::string& output, Console& console) {
  if (output == "-") return console.misuse("extract writes several files; give -o a folder");
  BankShelf shelf;
  if (options.song.empty())
    options.has_other_use = [&](const Batch& batch, const std::string& path) {
      return shelve_banks_at(path, batch, shelf);
    };
  const Result<Batch> batch = Batch::open(options, console);
  if (!batch) return console.error(batch.error().message);
  batch->run([&](const Job& job, const Song& song, const auto& /*progress*/) {
    batch->report(job, song);
    shelf.add(banks_of(song));
    const NamedBytes sequence = extract_sequence(song);
    return batch->outputs()
        .save(fmt::format("{}/{}{}", output, job.name, extension_of(sequence.name)), sequence.bytes)
        .map([] { return std::string(); });
  });
  shelf.save(*batch, output);
}

}  // namespace

void declare_extract(Command command) {
  const auto output = std::make_shared<std::string>();
  command.output(*output, "A folder")
      .on_inputs("INPUT", "Songs, banks, rips, ROMs, discs, or folders of them", true,
                 [output](const InputOptions& options, Console& console) { run_extract(options, *output, console); });
}

}  // namespace reprise::cli
