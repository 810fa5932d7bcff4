/* Plays a song through the sound card: player SONG [BANK] */
#include <SDL.h>
#include <reprise/reprise.h>
#include <stdio.h>

static void fill(void* player, Uint8* stream, int bytes) {
  SDL_memset(stream, 0, bytes);
  reprise_render(player, (int16_t*)stream, (size_t)bytes / (2 * sizeof(int16_t)));
}

static bool play(reprise_player* player, int sample_rate) {
  const SDL_AudioSpec format = {
      .freq = sample_rate, .format = AUDIO_S16SYS, .channels = 2, .callback = fill, .userdata = player};
  if (SDL_Init(SDL_INIT_AUDIO) != 0) return false;
  const SDL_AudioDeviceID device = SDL_OpenAudioDevice(NULL, 0, &format, NULL, 0);
  if (device == 0) return false;
  SDL_PauseAudioDevice(device, 0);
  for (bool done = false; !done && !SDL_QuitRequested(); SDL_Delay(100)) {
    SDL_LockAudioDevice(device); /* a player belongs to one thread at a time */
    done = reprise_position(player) == reprise_length(player);
    SDL_UnlockAudioDevice(device);
  }
  SDL_Quit();
  return true;
}

int main(int argc, char** argv) {
  if (argc != 2 && argc != 3) {
    fputs("usage: player SONG [BANK]\n", stderr);
    return 2;
  }
  const char* const banks[] = {argv[2], NULL};
  const reprise_open_options options = {.size = sizeof options, .banks = banks};
  reprise_error* error = NULL;
  reprise_album* album = reprise_open(argv[1], &options, &error);
  reprise_song* song = album ? reprise_album_song(album, 0, &error) : NULL;
  reprise_player* player = song ? reprise_play(song, NULL, &error) : NULL;

  bool played = false;
  if (player) {
    const reprise_info* info = reprise_song_info(song);
    for (const char* const* warning = info->warnings; *warning; ++warning) fprintf(stderr, "warning: %s\n", *warning);
    printf("%s (%s)\n", info->title, info->dialect);
    played = play(player, info->sample_rate);
  }
  if (!played) fprintf(stderr, "error: %s\n", player ? SDL_GetError() : reprise_error_message(error));

  reprise_player_free(player);
  reprise_song_free(song);
  reprise_album_free(album);
  reprise_error_free(error);
  return played ? 0 : 1;
}
