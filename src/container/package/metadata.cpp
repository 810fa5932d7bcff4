#include "container/package/metadata.h"

#include <algorithm>

#include "base/strings.h"
#include "base/unicode.h"
#include "container/package/categories.h"
#include "container/package/form_mask.h"
#include "container/package/meta.h"
#include "container/package/yaml.h"

namespace reprise {
namespace {

using audioseq::Game;
using yaml::Node;

Failure should_be(const Node& node, std::string_view what) {
  return fail("line {}: \"{}\" should be {}", node.line, node.key, what);
}

/// The entry of `map` with that key, in any letter case. Null if there is none, or if it has no value.
const Node* entry_of(const Node& map, std::string_view key) {
  const auto is_it = [&](const Node& entry) { return same_letters(entry.key, key) && entry.kind != Node::Kind::null; };
  const auto found = std::ranges::find_if(map.children, is_it);
  return found == map.children.end() ? nullptr : &*found;
}

std::string_view text_of(const Node& map, std::string_view key) {
  const Node* entry = entry_of(map, key);
  return entry == nullptr ? "" : trim(entry->text);
}

/// A list of names, or one text with commas between them.
Result<std::vector<std::string>> names_in(const Node& node) {
  std::vector<std::string> names = words_of(node.text, ",");
  for (const Node& item : node.children) {
    if (node.kind == Node::Kind::map || !item.children.empty()) return should_be(node, "a list of names");
    std::ranges::move(words_of(item.text, ","), std::back_inserter(names));
  }
  return names;
}

Result<PackageSample> read_sample(const Node& entry) {
  PackageSample sample{.name = entry.key, .region = parse_region(text_of(entry, "key region"))};
  sample.slot = parse_slot(text_of(entry, "instrument type"), text_of(entry, "list index"));
  const std::optional<std::uint32_t> marker = parse_unsigned(text_of(entry, "temp address"), 10);
  if (!marker && !sample.slot)
    return should_be(entry, "given a temp address, or an instrument type (INST, DRUM or SFX) and a list index");
  sample.address = marker.value_or(0);
  return sample;
}

class MetadataReader {
 public:
  explicit MetadataReader(Package& package) : package_(&package) {}

  Result<std::vector<PackageSample>> read(const Node& root) && {
    const Node* labels = entry_of(root, "metadata");
    if (labels == nullptr || labels->kind != Node::Kind::map)
      return fail("line {}: there should be a key \"metadata\", with the song's labels indented below it", root.line);
    for (const Node& entry : root.children) TRY_TO(read_top(entry));
    for (const Node& entry : labels->children) TRY_TO(read_label(entry));
    if (package_->game == Game::mm) number_categories();
    return std::move(samples_);
  }

 private:
  Result<> read_top(const Node& entry) {
    const std::string key = lower(entry.key);
    if (entry.kind == Node::Kind::null || key == "metadata") return {};
    if (key == "game") return read_game(entry);
    if (key == "formmask") return read_form_mask(entry);
    return leave_out(entry);
  }

  Result<> read_label(const Node& entry) {
    const std::string key = lower(entry.key);
    if (entry.kind == Node::Kind::null) return {};
    if (key == "display name") return read_title(entry);
    if (key == "instrument set") return read_font(entry);
    if (key == "song type") return read_kind(entry);
    if (key == "music groups") return read_groups(entry);
    if (key == "audio samples") return read_samples(entry);
    return leave_out(entry);
  }

  Result<> leave_out(const Node& entry) {
    package_->left_out.push_back(fmt::format("the .metadata's \"{}\"", entry.key));
    return {};
  }

  Result<> read_game(const Node& entry) {
    const std::string name = lower(trim(entry.text));
    if (name != "oot" && name != "mm") return should_be(entry, "oot or mm");
    package_->game = name == "mm" ? Game::mm : Game::oot;
    return {};
  }

  Result<> read_title(const Node& entry) {
    if (entry.kind != Node::Kind::scalar) return should_be(entry, "a text; put it in quotes");
    package_->title = trim(entry.text);
    return {};
  }

  Result<> read_font(const Node& entry) {
    const std::string value = lower(trim(entry.text));
    if (value == "custom" || value == "-") return {};
    const std::optional<std::uint32_t> number = parse_unsigned(value, 10);
    if (!number || *number > UINT8_MAX) return should_be(entry, "custom, or a font's number such as 17 or 0x11");
    package_->font = *number;
    return {};
  }

  Result<> read_kind(const Node& entry) {
    const std::string kind = lower(trim(entry.text));
    if (kind != "bgm" && kind != "fanfare") return should_be(entry, "bgm or fanfare");
    package_->fanfare = kind == "fanfare";
    has_kind_ = true;
    return {};
  }

  Result<> read_groups(const Node& entry) {
    TRY(package_->groups, names_in(entry));
    return {};
  }

  Result<> read_samples(const Node& files) {
    if (files.kind != Node::Kind::map)
      return should_be(files, "a map from each sample's file to its place in the font");
    for (const Node& file : files.children) {
      TRY(PackageSample sample, read_sample(file));
      samples_.push_back(std::move(sample));
    }
    return {};
  }

  Result<> read_form_mask(const Node& masks) {
    constexpr std::string_view channel_key = "channel ";
    if (masks.kind != Node::Kind::map) return should_be(masks, "a map from each channel to its forms");
    FormMask mask = default_form_mask();
    for (const Node& entry : masks.children) {
      const std::string key = lower(entry.key);
      const auto channel =
          key.starts_with(channel_key) ? parse_unsigned(key.substr(channel_key.size()), 10) : std::nullopt;
      const bool is_channel = channel && *channel < mask.channels.size();
      if (!is_channel && key != "cumulative states") return should_be(entry, "channel 0 to 15, or cumulative states");
      TRY(const std::vector<std::string> names, names_in(entry));
      const Result<PlayStates> states = parse_play_states(join(names));
      if (!states) return fail("line {}: {}", entry.line, states.error().message);
      (is_channel ? mask.channels[*channel] : mask.cumulative) = *states;
    }
    package_->form_mask = write_form_mask(mask);
    return {};
  }

  /// As everywhere in YAML, a number here is decimal unless it begins with 0x.
  void number_categories() {
    for (const std::string& name : std::exchange(package_->groups, {})) {
      const std::optional<std::uint32_t> number = parse_unsigned(name, 10);
      if (const auto category = category_spelling(number ? fmt::format("{:X}", *number) : name)) {
        package_->groups.push_back(*category);
      } else {
        package_->left_out.push_back(fmt::format("the group \"{}\", which is no category of Majora's Mask", name));
      }
    }
    if (!has_kind_) package_->fanfare = categories_mean_fanfare(package_->groups);
  }

  Package* package_;
  std::vector<PackageSample> samples_;
  bool has_kind_ = false;
};

}  // namespace

Result<std::vector<PackageSample>> read_metadata(ByteView bytes, Package& package) {
  TRY(const Node root, yaml::parse(decode_text(bytes)));
  return MetadataReader(package).read(root);
}

}  // namespace reprise
