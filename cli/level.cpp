#include "reprise/level.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "commands.h"
#include "loudness.h"
#include "platform.h"

namespace reprise::cli {
namespace {

struct LevelOptions {
  std::optional<double> target;
  std::string output;
};

struct Attempt {
  Leveled leveled;
  Loudness loudness;
};

/// The same passage as `check` measures.
Result<Loudness> measure_pass(const Song& song) { return measure(song, {.loops = 1, .fade = 0}); }

/// Clipping and the drivers' coarse steps bend the law from volume to loudness, so each try is measured.
Result<Attempt> approach(const Song& song, const Loudness& original, double target) {
  constexpr int most_tries = 4;
  constexpr double close_enough = 0.15;
  const auto miss = [&](const Loudness& loudness) { return target - loudness.lufs.value_or(quietest_target); };
  Result<Attempt> best =
      scale_master_volume(song, 1).map([&](Leveled same) { return Attempt{std::move(same), original}; });
  if (!best || !original.lufs) return best;
  std::set<int> tried{best->leveled.after};
  double change = miss(original);
  for (int tries = 0; tries < most_tries && std::abs(miss(best->loudness)) > close_enough; ++tries) {
    Result<Leveled> leveled = scale_master_volume(song, gain_of(change));
    if (!leveled) return tl::unexpected(leveled.error());
    if (!tried.insert(leveled->after).second) break;
    const Result<Loudness> loudness = measure_pass(leveled->song);
    if (!loudness) return tl::unexpected(loudness.error());
    if (std::abs(miss(*loudness)) < std::abs(miss(best->loudness))) best = Attempt{*std::move(leveled), *loudness};
    change += miss(*loudness);
  }
  return best;
}

class Leveler {
 public:
  Leveler(const Batch& batch, const LevelOptions& options) : batch_(&batch), options_(&options) {
    for (const Job& job : batch.jobs()) {
      Group& group = groups_[job.path];
      group.subfolder = job.name.substr(0, job.name.rfind('/') + 1);
      ++group.songs_left;
    }
  }

  void run() {
    batch_->run([&](const Job& job, const Song& song, const auto& /*progress*/) { return level(job, song); });
    // Inputs of which some song failed.
    for (auto& [path, group] : groups_) {
      if (const Result<> saved = interrupted() ? Result<>() : save(path, group); !saved)
        batch_->console().error(saved.error().message);
    }
  }

 private:
  /// The songs of one input, which may have to go into one file.
  struct Group {
    std::string subfolder;
    int songs_left = 0;
    std::vector<Leveled> done;
  };

  Result<std::string> level(const Job& job, const Song& song) {
    const Result<Loudness> original = measure_pass(song);
    const Result<Attempt> best =
        original.and_then([&](const Loudness& loudness) { return approach(song, loudness, *options_->target); });
    if (!best) return tl::unexpected(best.error());
    const std::scoped_lock lock(mutex_);
    Group& group = groups_.at(job.path);
    group.done.push_back(best->leveled);
    return (--group.songs_left == 0 ? save(job.path, group) : Result<>()).map([&] {
      return report(job, *original, *best);
    });
  }

  std::string report(const Job& job, const Loudness& original, const Attempt& best) const {
    constexpr double tolerance = 1;
    constexpr double clipping = 0.9997;
    const auto warn = [&](const std::string& message) { batch_->console().warn(job.label, message); };
    const auto& [leveled, loudness] = best;
    if (!original.lufs || !loudness.lufs) {
      warn("it is silent, so its volume stays");
      return "";
    }
    if (std::abs(*loudness.lufs - *options_->target) > tolerance)
      warn(fmt::format("no master volume comes nearer to the target than {}, at {:.1f} LUFS", leveled.after,
                       *loudness.lufs));
    if (loudness.peak > clipping && leveled.after > leveled.before)
      warn("it clips at this volume; choose a lower target");
    const bool estimated =
        std::ranges::any_of(leveled.song.info().instruments, [](const auto& each) { return !each.substitute.empty(); });
    return fmt::format("{}: {:.1f} to {:.1f} LUFS, master volume {} to {}{}\n", safe_text(job.label), *original.lufs,
                       *loudness.lufs, leveled.before, leveled.after,
                       estimated ? " (estimated with substitute instruments; give --bank)" : "");
  }

  Result<> save(const std::string& input, Group& group) {
    const Result<std::vector<NamedBytes>> files = save_leveled(std::exchange(group.done, {}));
    if (!files) return tl::unexpected(files.error());
    for (const NamedBytes& file : *files) {
      const bool is_named = files->size() == 1 && !batch_->writes_folder(options_->output) &&
                            extension_of(options_->output) == extension_of(file.name);
      const std::string path =
          is_named ? options_->output : to_utf8(to_path(options_->output) / to_path(group.subfolder + file.name));
      // Songs in one folder may share a sample, but no other file.
      const std::size_t content =
          std::hash<std::string_view>()({reinterpret_cast<const char*>(file.bytes.data()), file.bytes.size()});
      if (written_.try_emplace(lower_case(path), content).first->second != content)
        return fail("{}: another input is already written to {}; level the two into different folders", input, path);
      if (Result<> saved = batch_->outputs().save(path, file.bytes); !saved) return saved;
    }
    return {};
  }

  const Batch* batch_;
  const LevelOptions* options_;
  std::mutex mutex_;
  std::map<std::string, Group> groups_;
  std::map<std::string, std::size_t> written_;
};

}  // namespace

void declare_level(Command command) {
  const auto options = std::make_shared<LevelOptions>();
  command.real("--target LUFS", options->target, quietest_target, loudest_target, "The loudness to meet, such as -18")
      .required()
      .output(options->output, "A folder")
      .on_songs([options](const Batch& batch) { Leveler(batch, *options).run(); });
}

}  // namespace reprise::cli
