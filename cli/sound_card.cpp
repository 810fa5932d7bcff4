#include "sound_card.h"

#define SDL_MAIN_HANDLED
#include <SDL.h>

#include "console.h"
#include "platform.h"

#define FROM_SDL(name) reinterpret_cast<decltype(&(name))>(find_sdl_function(#name))

namespace reprise::cli {
namespace {

/// Only `play` needs SDL2, so it need not be installed.
void* find_sdl_function(const char* name) {
  for (const char* library : {"libSDL2-2.0.so.0", "libSDL2-2.0.0.dylib", "SDL2.dll"}) {
    if (void* function = find_function(library, name)) return function;
  }
  return nullptr;
}

void ignore_message(const char*, int, const char*, int, const char*, ...) {}

/// With no card, ALSA prints a page about its configuration before we can say what is wrong.
void silence_alsa() {
  if (void* set_handler = find_sdl_function("snd_lib_error_set_handler")) {
    reinterpret_cast<int (*)(decltype(&ignore_message))>(set_handler)(ignore_message);
  }
}

}  // namespace

struct SoundCard::Sdl {
  decltype(&SDL_SetHint) set_hint = FROM_SDL(SDL_SetHint);
  decltype(&SDL_Init) init = FROM_SDL(SDL_Init);
  decltype(&SDL_Quit) quit = FROM_SDL(SDL_Quit);
  decltype(&SDL_GetError) error = FROM_SDL(SDL_GetError);
  decltype(&SDL_OpenAudioDevice) open = FROM_SDL(SDL_OpenAudioDevice);
  decltype(&SDL_PauseAudioDevice) pause = FROM_SDL(SDL_PauseAudioDevice);
  decltype(&SDL_QueueAudio) queue = FROM_SDL(SDL_QueueAudio);
  decltype(&SDL_GetQueuedAudioSize) queued = FROM_SDL(SDL_GetQueuedAudioSize);
  decltype(&SDL_ClearQueuedAudio) clear = FROM_SDL(SDL_ClearQueuedAudio);
};

Result<std::unique_ptr<SoundCard>> SoundCard::open(int sample_rate) {
  auto sdl = std::make_unique<Sdl>();
  if (sdl->clear == nullptr)
    return fail("playing needs SDL2; install it (libsdl2-2.0-0 on Debian), or use `reprise render` to make a file");
  silence_alsa();
  sdl->set_hint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
  const SDL_AudioSpec wanted{.freq = sample_rate, .format = AUDIO_S16SYS, .channels = 2, .samples = 1024};
  const SDL_AudioDeviceID device = sdl->init(SDL_INIT_AUDIO) == 0 ? sdl->open(nullptr, 0, &wanted, nullptr, 0) : 0;
  if (device == 0) {
    const std::string why = sdl->error();
    sdl->quit();
    return fail("no sound card could be opened ({}); use `reprise render` to make a file instead", why);
  }
  return std::unique_ptr<SoundCard>(new SoundCard(std::move(sdl), device, sample_rate));
}

SoundCard::SoundCard(std::unique_ptr<Sdl> sdl, std::uint32_t device, int sample_rate)
    : sdl_(std::move(sdl)), device_(device), sample_rate_(sample_rate) {}
SoundCard::~SoundCard() { sdl_->quit(); }

void SoundCard::queue(std::span<const std::int16_t> samples) const {
  sdl_->queue(device_, samples.data(), static_cast<Uint32>(samples.size_bytes()));
}
std::size_t SoundCard::queued_frames() const { return sdl_->queued(device_) / (2 * sizeof(std::int16_t)); }
void SoundCard::clear() const { sdl_->clear(device_); }
void SoundCard::set_paused(bool paused) const { sdl_->pause(device_, paused ? 1 : 0); }

}  // namespace reprise::cli
