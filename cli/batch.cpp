#include "batch.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include <thread>
#include <utility>

#include "platform.h"

namespace reprise::cli {
namespace {

/// What lies between `root` and the file's name, with a final slash.
std::string subfolder_of(const std::string& path, const std::string& root) {
  const std::size_t start = std::min(path.find_first_not_of('/', root.size()), path.size());
  const std::size_t end = path.rfind('/') + 1;
  return end > start ? path.substr(start, end - start) : "";
}

}  // namespace

std::optional<int> parse_number(std::string_view text) {
  const bool hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  const char* first = text.data() + (hexadecimal ? 2 : 0);
  int value = 0;
  const auto [end, error] = std::from_chars(first, text.data() + text.size(), value, hexadecimal ? 16 : 10);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

std::string needs_folder(const std::string& output, std::string_view more_options) {
  return fmt::format("there are several songs, so -o must be a folder: try -o {}/{}, or pick one with --song",
                     without_extension(output), more_options);
}

Result<Batch> Batch::open(const InputOptions& options, Console& console) {
  Host host = native_host();
  const auto outputs = std::make_shared<Outputs>(host.files);
  host.files = outputs;
  Result<Session> session = Session::create(options.open, std::move(host));
  if (!session) return tl::unexpected(session.error());
  Batch batch(*std::move(session), outputs, console,
              options.jobs > 0 ? options.jobs : static_cast<int>(std::thread::hardware_concurrency()));
  batch.several_inputs_ = options.paths.size() > 1;
  batch.takes_file_ = options.takes_file;
  for (const std::string& path : options.paths)
    batch.add_input(path, options.paths.size() == 1, !options.has_other_use || !options.has_other_use(batch, path));
  console.end_progress();
  if (!options.song.empty()) batch.select(options.song);
  batch.drop_copies();
  UniqueNames names;
  for (Job& job : batch.jobs_) job.name = names.claim(job.name);
  if (!options.song.empty() && batch.jobs_.size() == 1) batch.several_inputs_ = false;
  return batch;
}

void Batch::add_input(const std::string& path, bool is_only_input, bool needs_song) {
  const std::vector<std::string> files = session_.inputs_at(path);
  const bool is_folder = files != std::vector{path};
  several_inputs_ |= is_folder;
  std::vector<std::vector<Job>> found(files.size());
  in_parallel(files.size(), [&](std::size_t i) {
    if (is_taken(files[i])) {
      const std::string stem = without_extension(files[i].substr(files[i].rfind('/') + 1));
      const std::string name = (is_folder ? subfolder_of(files[i], path) : "") + stem;
      return found[i].push_back({files[i], 0, {1, safe_text(stem), stem}, name, files[i], std::nullopt, {}, false});
    }
    const Result<Album> album = session_.open(files[i], [&](double share) {
      console_->progress("scanning " + files[i], share);
      return !interrupted();
    });
    if (!album && (is_folder || !needs_song) && album.error().no_songs) return outputs_->forget(files[i]);
    if (!album) return console_->error(album.error().message);
    const bool several = album->entries().size() > 1;
    for (const Album::Entry& entry : album->entries()) {
      found[i].push_back({files[i], found[i].size(), entry,
                          (is_folder ? subfolder_of(files[i], path) : "") + entry.name,
                          several ? fmt::format("{}, song {}", files[i], entry.number) : files[i],
                          several || (is_only_input && !is_folder) ? std::optional(*album) : std::nullopt});
    }
  });
  const std::size_t before = jobs_.size();
  for (std::vector<Job>& jobs : found) std::ranges::move(jobs, std::back_inserter(jobs_));
  if (is_folder && needs_song && jobs_.size() == before)
    console_->error(fmt::format("{}: no file in this folder holds a song", path));
}

void Batch::drop_copies() {
  std::map<std::uint64_t, std::size_t> firsts;
  for (Job& job : std::exchange(jobs_, {})) {
    const auto [first, is_new] = firsts.try_emplace(job.entry.identity, jobs_.size());
    if (is_new || job.entry.identity == 0) {
      jobs_.push_back(std::move(job));
    } else if (Job& kept = jobs_[first->second]; kept.path == job.path && kept.entry.number != job.entry.number) {
      kept.aliases.push_back(job.entry.number);
    }
  }
}

bool Batch::is_taken(const std::string& path) const {
  constexpr std::uint64_t head_size = 4096;
  if (!takes_file_) return false;
  const Result<Bytes> head = outputs_->read(path, head_size);
  return head && takes_file_(*head);
}

void Batch::select(const std::string& wanted) {
  const std::optional<int> number = parse_number(wanted);
  const std::string words = lower_case(wanted);
  const auto is_exact = [&](const Job& job) {
    return number ? job.entry.number == *number : lower_case(job.entry.title) == words;
  };
  const bool exact = number || std::ranges::any_of(jobs_, is_exact);
  const bool had_songs = !jobs_.empty();
  std::erase_if(jobs_, [&](const Job& job) {
    return exact ? !is_exact(job) : lower_case(job.entry.title).find(words) == std::string::npos;
  });
  if (jobs_.empty() && had_songs)
    console_->error(fmt::format("no song is numbered or titled \"{}\"; `reprise info` lists them", wanted));
}

void Batch::in_parallel(std::size_t count, const std::function<void(std::size_t)>& task) const {
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t i = next++; i < count && !interrupted(); i = next++) task(i);
  };
  std::vector<std::jthread> helpers;
  while (helpers.size() + 1 < std::min<std::size_t>(threads_, count)) helpers.emplace_back(work);
  work();
}

Result<Song> Batch::load(const Job& job) const {
  if (job.album) return job.album->song(job.index);
  return session_.open(job.path).and_then([&](const Album& album) { return album.song(job.index); });
}

Result<Song> Batch::load_only_song() const {
  if (jobs_.empty()) return tl::unexpected(Error{});
  if (jobs_.size() > 1)
    return fail("{}: holds {} songs; pick one with --song (`reprise info` lists them)", jobs_[0].path, jobs_.size());
  return load(jobs_[0]);
}

void Batch::report_dialect(const Job& job, const Song& song) const {
  const SongInfo& info = song.info();
  if (info.other_dialects.empty()) return;
  console_->note(fmt::format("note: {}: assumed {}; the bytes also fit {} (choose with --dialect)", job.label,
                             info.dialect, fmt::join(info.other_dialects, ", ")));
}

void Batch::report(const Job& job, const Song& song) const {
  report_dialect(job, song);
  for (const std::string& warning : song.info().warnings) console_->warn(job.label, warning);
}

void Batch::run(const Work& work, const std::function<void(const std::string&)>& deliver) const {
  run_jobs(
      [&](const Job& job, const auto& progress) {
        return load(job).and_then([&](const Song& song) { return work(job, song, progress); });
      },
      deliver);
}

void Batch::run_jobs(const std::function<Result<std::string>(const Job&, const std::function<void(double)>&)>& work,
                     const std::function<void(const std::string&)>& deliver) const {
  std::mutex mutex;
  std::map<std::size_t, std::string> waiting;
  std::size_t delivered = 0;
  double done = 0;
  in_parallel(jobs_.size(), [&](std::size_t i) {
    double counted = 0;
    const auto progress = [&](double share) {
      const std::scoped_lock lock(mutex);
      done += share - std::exchange(counted, share);
      console_->progress(jobs_[i].entry.title, done / static_cast<double>(jobs_.size()));
    };
    const Result<std::string> text = work(jobs_[i], progress);
    if (!text) console_->error(text.error().message);
    progress(1);
    const std::scoped_lock lock(mutex);
    waiting[i] = text.value_or("");
    for (; waiting.contains(delivered); waiting.erase(delivered++)) {
      if (waiting[delivered].empty()) continue;
      deliver ? deliver(waiting[delivered]) : void(console_->print(waiting[delivered]));
    }
  });
  console_->end_progress();
}

bool Batch::writes_folder(const std::string& output) const {
  std::error_code ignored;
  return several_inputs_ || jobs_.size() > 1 || extension_of(output).empty() ||
         std::filesystem::is_directory(to_path(output), ignored);
}

std::string Batch::output_path(const std::string& output, const Job& job, std::string_view extension) const {
  if (!writes_folder(output)) return output;
  return fmt::format("{}{}{}{}", output, output.ends_with('/') ? "" : "/", job.name, extension);
}

}  // namespace reprise::cli
