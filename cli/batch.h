// From the inputs on the command line to songs, each worked on in parallel.
#pragma once

#include "console.h"
#include "outputs.h"
#include "reprise/reprise.hpp"

namespace reprise::cli {

class Batch;

/// The options that every command takes.
struct InputOptions {
  std::vector<std::string> paths;
  OpenOptions open;
  std::string song;  // a number or part of a title
  int jobs = 0;      // threads; 0 is one for each core
  /// Asked of each path first. If it says yes, the path need hold no song.
  std::function<bool(const Batch&, const std::string&)> has_other_use;
  /// Shown the first bytes of each file. If it says yes, the file is a job as it is, and is not opened as a song.
  std::function<bool(ByteView)> takes_file;
};

struct Job {
  std::string path;
  std::size_t index = 0;  // in its album
  Album::Entry entry;
  std::string name;            // for output files: unique in the batch, with the input's subfolders
  std::string label;           // for messages
  std::optional<Album> album;  // kept unless it is cheap to open again, so that memory does not grow with a folder
  std::vector<int> aliases;    // other numbers under which its album has the same song
  bool is_song = true;
};

class Batch {
 public:
  /// Given the song, and a function to tell how much of it is done. Returns text for standard output.
  using Work = std::function<Result<std::string>(const Job&, const Song&, const std::function<void(double)>&)>;

  /// Inputs that fail are reported and left out.
  static Result<Batch> open(const InputOptions& options, Console& console);

  const std::vector<Job>& jobs() const { return jobs_; }
  const Session& session() const { return session_; }
  const Outputs& outputs() const { return *outputs_; }
  Console& console() const { return *console_; }

  Result<Song> load(const Job& job) const;
  /// For commands that take one song.
  Result<Song> load_only_song() const;
  /// Says so if the song's dialect was assumed.
  void report_dialect(const Job& job, const Song& song) const;
  /// That, and its warnings.
  void report(const Job& job, const Song& song) const;

  /// Runs `work` for every song, and passes on what it returns in the songs' order. A failure stops only its song.
  void run(const Work& work, const std::function<void(const std::string&)>& deliver = {}) const;

  /// The same for work that loads its own input.
  void run_jobs(const std::function<Result<std::string>(const Job&, const std::function<void(double)>&)>& work,
                const std::function<void(const std::string&)>& deliver = {}) const;

  /// True if `output` is to be a folder: there may be several songs, or it is one, or it has no extension.
  bool writes_folder(const std::string& output) const;
  /// `output` itself, or a file in it.
  std::string output_path(const std::string& output, const Job& job, std::string_view extension) const;

 private:
  Batch(Session session, std::shared_ptr<Outputs> outputs, Console& console, int threads)
      : session_(std::move(session)), outputs_(std::move(outputs)), console_(&console), threads_(threads) {}

  void add_input(const std::string& path, bool is_only_input, bool needs_song);
  bool is_taken(const std::string& path) const;
  void select(const std::string& wanted);
  void drop_copies();

  void in_parallel(std::size_t count, const std::function<void(std::size_t)>& task) const;

  Session session_;
  std::shared_ptr<Outputs> outputs_;
  Console* console_;
  int threads_;
  std::vector<Job> jobs_;
  bool several_inputs_ = false;
  std::function<bool(ByteView)> takes_file_;
};

/// What to tell a user whose `-o` names one file for several songs, and one who would get bytes on the screen.
std::string needs_folder(const std::string& output, std::string_view more_options = "");
constexpr std::string_view needs_pipe = "standard output is a terminal; pipe it into a program, or give -o a file";

/// Decimal, or hexadecimal after "0x".
std::optional<int> parse_number(std::string_view text);

}  // namespace reprise::cli
