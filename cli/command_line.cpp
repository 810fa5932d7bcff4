#include "command_line.h"

#include <CLI/CLI.hpp>
#include <list>

#include "platform.h"

namespace reprise::cli {
namespace {

constexpr int exit_failed = 1;
constexpr int exit_misused = 2;
constexpr int exit_interrupted = 130;

/// CLI11 alone would read "010" as octal.
int to_number(const std::string& option, const std::string& text, int least, int most) {
  const std::optional<int> number = parse_number(text);
  if (number && *number >= least && *number <= most) return *number;
  throw CLI::ValidationError(option.substr(0, option.find(' ')),
                             fmt::format("\"{}\" is not a number from {} to {}", text, least, most));
}

class HelpFormatter final : public CLI::Formatter {
 public:
  HelpFormatter() {
    column_width(28);
    label("SUBCOMMAND", "COMMAND");
  }

  /// Which options exclude each other is told to whoever tries, and would crowd the page.
  std::string make_option_opts(const CLI::Option* option) const override {
    const std::string text = Formatter::make_option_opts(option);
    return text.substr(0, text.find(" Excludes:"));
  }
};

void set_port(const std::string& text, GameState& game) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos)
    throw CLI::ValidationError("--port", fmt::format("\"{}\" is not PORT=VALUE, as in --port 2=1", text));
  const int port = to_number("--port", text.substr(0, equals), 0, static_cast<int>(game.ports.size()) - 1);
  game.ports[port] = static_cast<std::int8_t>(to_number("--port", text.substr(equals + 1), INT8_MIN, UINT8_MAX));
}

SoundMode to_sound_mode(const std::string& text) {
  const std::string name = lower_case(text);
  if (name == "stereo") return SoundMode::stereo;
  if (name == "headset") return SoundMode::headset;
  if (name == "mono") return SoundMode::mono;
  throw CLI::ValidationError("--sound-mode", fmt::format("\"{}\" is not one of stereo, headset, mono", text));
}

}  // namespace

struct Command::State {
  CLI::App* app;
  CLI::Option* last = nullptr;
  InputOptions inputs;
  std::map<std::string, double> fallbacks;  // of options whose number may be left out
  std::function<void(const InputOptions&, Console&)> action;

  /// `store` is given each value in turn.
  CLI::Option* add(const std::string& name, const std::string& help,
                   const std::function<void(const std::string&)>& store) {
    const std::size_t space = name.find(' ');
    const auto store_all = [store](const CLI::results_t& values) {
      std::ranges::for_each(values, store);
      return true;
    };
    return last = app->add_option(name.substr(0, space), store_all, help)->type_name(name.substr(space + 1));
  }

  CLI::Option* add_repeatable(const std::string& name, const std::string& help,
                              const std::function<void(const std::string&)>& store) {
    return add(name, help, store)->take_all();
  }
};

Command& Command::flag(const std::string& name, bool& value, const std::string& help) {
  state_->last = state_->app->add_flag(name, value, help);
  return *this;
}

Command& Command::text(const std::string& name, std::string& value, const std::string& help) {
  state_->add(name, help, [&value, name](const std::string& text) {
    if (text.empty()) throw CLI::ValidationError(name.substr(0, name.find(' ')), "the value is empty");
    value = text;
  });
  return *this;
}

Command& Command::texts(const std::string& name, std::vector<std::string>& values, const std::string& help) {
  state_->add_repeatable(name, help, [&values](const std::string& text) { values.push_back(text); });
  return *this;
}

Command& Command::choice(const std::string& name, std::string& value, const std::vector<std::string>& choices,
                         const std::string& help) {
  state_->add(name, help, [&value, name, choices](const std::string& text) {
    value = lower_case(text);
    if (std::ranges::find(choices, value) != choices.end()) return;
    throw CLI::ValidationError(name.substr(0, name.find(' ')),
                               fmt::format("\"{}\" is not one of {}", text, CLI::detail::join(choices, ", ")));
  });
  return *this;
}

Command& Command::number(const std::string& name, int& value, int least, int most, const std::string& help) {
  state_->add(name, help, [=, &value](const std::string& text) { value = to_number(name, text, least, most); });
  return *this;
}

Command& Command::number(const std::string& name, std::optional<int>& value, int least, int most,
                         const std::string& help) {
  state_->add(name, help, [=, &value](const std::string& text) { value = to_number(name, text, least, most); });
  return *this;
}

Command& Command::numbers(const std::string& name, std::vector<int>& values, int least, int most,
                          const std::string& help) {
  state_
      ->add_repeatable(name, help,
                       [=, &values](const std::string& text) { values.push_back(to_number(name, text, least, most)); })
      ->delimiter(',');
  return *this;
}

Command& Command::real(const std::string& name, std::optional<double>& value, double least, double most,
                       const std::string& help) {
  state_->add(name, help, [=, &value](const std::string& text) {
    double number = 0;
    if (CLI::detail::lexical_cast(text, number) && number >= least && number <= most) {
      value = number;
      return;
    }
    throw CLI::ValidationError(name.substr(0, name.find(' ')),
                               fmt::format("\"{}\" is not a number from {} to {}", text, least, most));
  });
  return *this;
}

Command& Command::or_else(double value) {
  state_->fallbacks[state_->last->get_name()] = value;
  return *this;
}

Command& Command::output(std::string& value, const std::string& help) {
  return text("-o,--output OUT", value, help).required();
}

Command& Command::required() {
  state_->last->required();
  return *this;
}

Command& Command::excludes(const std::string& other) {
  state_->last->excludes(other);
  return *this;
}

void Command::on_songs(std::function<void(const Batch&)> action) {
  on_inputs("INPUT", "Songs, texts, rips, packages, ROMs, discs or folders", true,
            [action = std::move(action)](const InputOptions& inputs, Console& console) {
              const Result<Batch> batch = Batch::open(inputs, console);
              batch ? action(*batch) : console.error(batch.error().message);
            });
}

void Command::on_inputs(const std::string& input_name, const std::string& help, bool selects_song,
                        std::function<void(const InputOptions&, Console&)> action) {
  InputOptions& inputs = state_->inputs;
  GameState& game = inputs.open.game;
  state_->action = std::move(action);
  state_->app->add_option(input_name, inputs.paths, help)->required()->type_name("");

  state_->app->option_defaults()->group("Input");
  if (selects_song) text("--song N|TITLE", inputs.song, "One song of several");
  choice("--dialect NAME", inputs.open.dialect, dialect_names(),
         "Overrides detection: " + CLI::detail::join(dialect_names(), " "));
  texts("--bank PATH", inputs.open.banks, "A bank, rip, ROM, disc or folder with the instruments; repeatable");
  number("--font N", inputs.open.font, 0, UINT8_MAX, "The N64 font, where the container does not say");
  text("--soundfont FILE", inputs.open.soundfont, "An SF2 for instruments whose samples are missing, or \"builtin\"");
  number("-j,--jobs N", inputs.jobs, 1, 1024, "Songs to work on at once (default: one for each core)");

  state_->app->option_defaults()->group("Game state");
  number("--condition N", game.condition, 0, UINT8_MAX, "AKAO: the variable that conditional jumps read");
  state_->add_repeatable("--port N=V", "Zelda: an IO port's value; repeatable",
                         [&game](const std::string& text) { set_port(text, game); });
  flag("--variation", game.variation, "Super Mario 64: the song's variation");
  flag("--pal", game.pal, "N64: a 50 Hz console");
  state_->add("--preset N", "N64: the scene's voices and reverb (default: 0, or the level's)",
              [&game](const std::string& text) {
                game.preset = to_number("--preset", text, 0, UINT8_MAX);
                game.exact_preset = true;
              });
  state_->add("--sound-mode MODE", "N64: the game's sound setting: stereo (default), headset or mono",
              [&game](const std::string& text) { game.sound_mode = to_sound_mode(text); });
  state_->add("--seed N", "N64: for random numbers (default 0: all are 0)",
              [&game](const std::string& text) { game.seed = to_number("--seed", text, 0, INT32_MAX); });
}

struct CommandLine::State {
  CLI::App app{"Plays and converts the sequenced music of Square's PlayStation games and of the Nintendo 64.",
               "reprise"};
  std::list<Command::State> commands;

  /// CLI11 would take whatever word follows such an option, even an input.
  void supply_fallbacks(std::vector<std::string>& arguments) const {
    for (const Command::State& command : commands) {
      if (arguments.empty() || command.app->get_name() != arguments[0]) continue;
      for (std::size_t i = 1; i < arguments.size() && arguments[i] != "--"; ++i) {
        const auto fallback = command.fallbacks.find(arguments[i]);
        if (fallback == command.fallbacks.end()) continue;
        if (double number = 0; i + 1 == arguments.size() || !CLI::detail::lexical_cast(arguments[i + 1], number))
          arguments[i] += fmt::format("={}", fallback->second);
      }
    }
  }
};

CommandLine::CommandLine() : state_(std::make_unique<State>()) {
  state_->app.set_version_flag("--version", fmt::format("reprise {}", version()));
  state_->app.require_subcommand(0, 1);
  state_->app.formatter(std::make_shared<HelpFormatter>());
  state_->app.footer("`reprise COMMAND --help` tells more.");
}

CommandLine::~CommandLine() = default;

Command CommandLine::add(const std::string& name, const std::string& summary, const std::string& example) {
  CLI::App* app = state_->app.add_subcommand(name, summary)->group("Commands");
  app->footer(fmt::format("Example: reprise {} {}", name, example));
  return Command(state_->commands.emplace_back(Command::State{app}));
}

int CommandLine::run(std::vector<std::string> arguments) {
  Console console;
  state_->supply_fallbacks(arguments);
  std::ranges::reverse(arguments);
  try {
    state_->app.parse(arguments);
  } catch (const CLI::Success& request) {
    return state_->app.exit(request);
  } catch (const CLI::ParseError& error) {
    console.misuse(error.what());
  }
  const auto command =
      std::ranges::find_if(state_->commands, [](const Command::State& each) { return each.app->parsed(); });
  if (command == state_->commands.end()) {
    std::cerr << state_->app.help();
    return exit_misused;
  }
  if (!console.misused()) command->action(command->inputs, console);
  if (console.misused()) {
    console.note(fmt::format("See `reprise {} --help`.", command->app->get_name()));
    return exit_misused;
  }
  if (interrupted()) return exit_interrupted;
  return console.failed() ? exit_failed : 0;
}

bool is_akao(const std::string& dialect) {
  return std::ranges::any_of(dialects(),
                             [&](const DialectInfo& each) { return each.name == dialect && each.family == "akao"; });
}

std::vector<std::string> dialect_names() {
  std::vector<std::string> names;
  for (const DialectInfo& dialect : dialects()) names.push_back(dialect.name);
  return names;
}

}  // namespace reprise::cli
