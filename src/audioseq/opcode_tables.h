// Every opcode of every dialect. Only opcodes.cpp includes this.
#pragma once

#include "audioseq/opcodes.h"

namespace reprise::audioseq::table {

constexpr std::uint16_t only(DialectId id) { return 1U << static_cast<int>(id); }

constexpr std::uint16_t mm = only(DialectId::mm);
constexpr std::uint16_t oot = only(DialectId::oot);
constexpr std::uint16_t fzero = only(DialectId::fzero);
constexpr std::uint16_t shindou = only(DialectId::sm64_sh);
constexpr std::uint16_t sf64 = only(DialectId::sf64);
constexpr std::uint16_t games = oot | mm;        // the two Zelda games
constexpr std::uint16_t ported = games | fzero;  // those whose player has ports
constexpr std::uint16_t zelda = ported | shindou;
constexpr std::uint16_t early = only(DialectId::sm64) | only(DialectId::sm64_jp);
constexpr std::uint16_t kart = only(DialectId::mk64) | sf64;
constexpr std::uint16_t middle = only(DialectId::sm64_eu) | kart;
constexpr std::uint16_t mario = early | middle;
constexpr std::uint16_t later = middle | zelda;
constexpr std::uint16_t all = mario | zelda;

/// Those dialects read the instruction, and do nothing with it.
constexpr Opcode idle_in(std::uint16_t idle, Opcode row) {
  row.idle = idle;
  return row;
}

/// Those dialects do not have the instruction after all, though their texts may use it.
constexpr Opcode lacked_by(std::uint16_t lacking, Opcode row) {
  row.dialects &= ~lacking;
  row.lacking = lacking;
  return row;
}

using enum Operand;

// Where rows overlap, the first wins.
// clang-format off

/// At every level.
constexpr auto flow = std::to_array<Opcode>({
    {all,   0xFF, 1, "end",     Op::end},
    {all,   0xFC, 1, "call",    Op::call,     {address}, Target::code},
    {all,   0xFB, 1, "jump",    Op::jump,     {address}, Target::code},
    {all,   0xF8, 1, "loop",    Op::loop,     {u8}},
    {all,   0xF7, 1, "loopend", Op::loop_end},
    {later, 0xF4, 1, "rjump",   Op::jump,     {rel8},    Target::code},
});

/// At the sequence and channel levels.
constexpr auto upper = std::to_array<Opcode>({
    {all,   0xFE, 1, "delay1", Op::wait_one},
    {all,   0xFD, 1, "delay",  Op::wait,            {var}},
    {all,   0xFA, 1, "beqz",   Op::if_zero,         {address}, Target::code},
    {all,   0xF9, 1, "bltz",   Op::if_negative,     {address}, Target::code},
    {all,   0xF5, 1, "bgez",   Op::if_not_negative, {address}, Target::code},
    {later, 0xF3, 1, "rbeqz",  Op::if_zero,         {rel8},    Target::code},
    {later, 0xF2, 1, "rbltz",  Op::if_negative,     {rel8},    Target::code},

    {all,   0xC8, 1, "sub",           Op::subtract,       {u8}},
    {all,   0xC9, 1, "and",           Op::mask,           {u8}},
    {all,   0xCC, 1, "ldi",           Op::load,           {u8}},
    {early, 0xF1, 1, "freenotelist",  Op::return_voices},
    {early, 0xF2, 1, "allocnotelist", Op::reserve_voices, {u8}},
});

constexpr auto sequence = std::to_array<Opcode>({
    {all,          0x00, 16, "testchan",       Op::test_channel},
    {all,          0x50, 16, "subio",          Op::subtract_port},
    {all,          0x70, 16, "stio",           Op::write_port},
    {all,          0x80, 16, "ldio",           Op::read_port},
    {all,          0x90, 16, "ldchan",         Op::start_channel,  {address},     Target::channel},
    {mm,           0xC2, 1,  "dynjump",        Op::table_jump,     {address},     Target::code_table},
    {mm,           0xC3, 1,  "mutechan",       Op::mute_channels,  {address},     Target::words},
    {shindou,      0xC6, 1,  "stop",           Op::skip_tick},
    {zelda | sf64, 0xC7, 1,  "stseq",          Op::poke,           {u8, address}, Target::patch},
    {all,          0xD0, 1,  "notealloc",      Op::voice_policy,   {u8}},
    {all,          0xD6, 1,  "freechan",       Op::free_channels,  {u16}},
    {all,          0xD7, 1,  "initchan",       Op::init_channels,  {u16}},
    {later,        0xD9, 1,  "volscale",       Op::master_scale,   {s8}},
    {early,        0xDA, 1,  "volchg",         Op::master_change,  {s8}},
    {all,          0xDB, 1,  "vol",            Op::master_volume,  {u8}},
    {all,          0xDC, 1,  "tempochg",       Op::tempo_change,   {s8}},
    {all,          0xDD, 1,  "tempo",          Op::tempo,          {u8}},
    {all,          0xDE, 1,  "rtranspose",     Op::transpose_by,   {s8}},
    {all,          0xDF, 1,  "transpose",      Op::transpose,      {s8}},

    idle_in(fzero, {all,   0xD3, 1, "mutebhv",   Op::mute_flags, {u8}}),
    idle_in(fzero, {all,   0xD4, 1, "mute",      Op::mute}),
    idle_in(fzero, {all,   0xD5, 1, "mutescale", Op::mute_scale, {s8}}),
    idle_in(fzero, {later, 0xDA, 1, "volmode",   Op::fade_mode,  {u8, u16}}),

    lacked_by(fzero, {ported, 0xA0, 16, "rldchan",        Op::start_channel,  {rel16},       Target::channel}),
    lacked_by(fzero, {ported, 0xB0, 16, "ldseq",          Op::load_sequence,  {u8, address}, Target::buffer}),
    lacked_by(fzero, {ported, 0xC4, 1,  "runseq",         Op::run_sequence,   {u8, u8}}),
    lacked_by(fzero, {ported, 0xC5, 1,  "scriptctr",      Op::nothing,        {u16}}),
    lacked_by(fzero, {ported, 0xC6, 1,  "stop",           Op::halt}),
    lacked_by(fzero, {ported, 0xCD, 1,  "dyncall",        Op::table_call,     {address},     Target::code_table}),
    lacked_by(fzero, {ported, 0xCE, 1,  "rand",           Op::random,         {u8}}),
    lacked_by(fzero, {all,    0xD1, 1,  "ldshortgatearr", Op::gate_table,     {address},     Target::note_table}),
    lacked_by(fzero, {all,    0xD2, 1,  "ldshortvelarr",  Op::velocity_table, {address},     Target::note_table}),
    lacked_by(fzero, {later,  0xF0, 1,  "freenotelist",   Op::return_voices}),
    lacked_by(fzero, {later,  0xF1, 1,  "allocnotelist",  Op::reserve_voices, {u8}}),

    lacked_by(shindou | fzero, {zelda, 0x60, 16, "ldres", Op::preload, {u8, u8}}),
    lacked_by(shindou | fzero, {zelda, 0xEF, 1,  "debug", Op::nothing, {u16, u8}}),

    lacked_by(shindou, {zelda, 0x40, 16, "stopchan", Op::stop_channel}),
    lacked_by(shindou, {zelda, 0xF6, 1,  "break",    Op::pop}),
});

constexpr auto channel = std::to_array<Opcode>({
    // With a number in the opcode. Zelda takes layers 4 to 7 for layer 0.
    {zelda,        0x00, 16, "cdelay",       Op::wait_n},
    {zelda | sf64, 0x10, 16, "ldsample",     Op::preload},
    {zelda | sf64, 0x20, 16, "ldchan",       Op::start_channel,      {address}, Target::channel},
    {zelda,        0x60, 16, "ldio",         Op::read_port},
    {games,        0x70, 8,  "stio",         Op::write_port},
    {all & ~games, 0x70, 16, "stio",         Op::write_port},
    {zelda,        0x80, 8,  "testlayer",    Op::test_layer},
    {zelda,        0x88, 8,  "ldlayer",      Op::start_layer,        {address}, Target::layer},
    {zelda,        0x90, 8,  "dellayer",     Op::free_layer},
    {zelda,        0x98, 8,  "dynldlayer",   Op::start_table_layer},
    {mario,        0x00, 4,  "testlayer",    Op::test_layer},
    {mario,        0x10, 16, "ldchan",       Op::start_channel,      {address}, Target::channel},
    {mario,        0x20, 16, "stopchan",     Op::stop_channel},
    {early,        0x60, 16, "notepri",      Op::priority},
    {middle,       0x60, 16, "cdelay",       Op::wait_n},
    {mario,        0x80, 16, "ldio",         Op::read_port},
    {mario,        0x90, 4,  "ldlayer",      Op::start_layer,        {address}, Target::layer},
    {mario,        0xA0, 4,  "dellayer",     Op::free_layer},
    {mario,        0xB0, 4,  "dynldlayer",   Op::start_table_layer},
    {all,          0x30, 16, "stcio",        Op::write_channel_port, {u8}},
    {all,          0x40, 16, "ldcio",        Op::read_channel_port,  {u8}},
    {all,          0x50, 16, "subio",        Op::subtract_port},

    // Those that do nothing here need a state block or a callback from the game, or the surround output mode.
    {mm,           0xA0, 1, "ldstate",       Op::nothing,             {u16}},
    {mm,           0xA1, 1, "ldstateptr",    Op::nothing},
    {mm,           0xA2, 1, "ststate",       Op::nothing,             {u16}},
    {mm,           0xA3, 1, "ststateptr",    Op::nothing},
    {mm,           0xA4, 1, "surround",      Op::nothing,             {u8}},
    {mm,           0xA5, 1, "addchan",       Op::add_channel},
    {mm,           0xA6, 1, "stseqchan",     Op::poke_by_channel,     {u8, address}, Target::patch},
    {mm,           0xA7, 1, "shift",         Op::shift,               {u8}},
    {mm,           0xA8, 1, "randptr",       Op::random_pointer_from, {u16, u16}},
    {mm,           0xBD, 1, "samplestart",   Op::sample_start,        {u16}},
    {mm,           0xBE, 1, "callback",      Op::nothing,             {u8}},
    {mm,           0xC5, 1, "dynjump",       Op::table_jump},

    {zelda,        0xB2, 1, "ldseqtoptr",    Op::peek_pointer,        {address},     Target::words},
    {zelda,        0xB4, 1, "ptrtodyntbl",   Op::table_from_pointer},
    {zelda,        0xB5, 1, "dyntbltoptr",   Op::pointer_from_table},
    {zelda,        0xB6, 1, "dyntblv",       Op::peek_table},
    {all,          0xC1, 1, "instr",         Op::instrument,          {u8}},
    {all,          0xC2, 1, "dyntbl",        Op::table,               {address},     Target::table},
    {all,          0xC5, 1, "dyntbllookup",  Op::follow_table},
    {all,          0xC6, 1, "font",          Op::font,                {u8}},
    {all,          0xC7, 1, "stseq",         Op::poke,                {u8, address}, Target::patch},
    {all,          0xCB, 1, "ldseq",         Op::peek,                {address},     Target::bytes},
    {zelda | sf64, 0xCD, 1, "stopchan",      Op::stop_channel,        {u8}},
    {zelda | sf64, 0xCE, 1, "ldptr",         Op::load_pointer,        {u16}},
    {zelda | sf64, 0xCF, 1, "stptrtoseq",    Op::poke_pointer,        {address},     Target::patch},
    {all,          0xD1, 1, "notealloc",     Op::voice_policy,        {u8}},
    {all,          0xD2, 1, "sustain",       Op::sustain,             {u8}},
    {all,          0xD3, 1, "bend",          Op::bend,                {s8}},
    {all,          0xD4, 1, "reverb",        Op::reverb,              {u8}},
    {all,          0xD9, 1, "releaserate",   Op::release,             {u8}},
    {all,          0xDA, 1, "env",           Op::envelope,            {address},     Target::envelope},
    {all,          0xDB, 1, "transpose",     Op::transpose,           {s8}},
    {all,          0xDC, 1, "panweight",     Op::pan_weight,          {u8}},
    {all,          0xDD, 1, "pan",           Op::pan,                 {u8}},
    {all,          0xDE, 1, "freqscale",     Op::pitch_factor,        {u16}},
    {all,          0xDF, 1, "vol",           Op::volume,              {u8}},
    {all,          0xE0, 1, "volexp",        Op::expression,          {u8}},
    {all,          0xE4, 1, "dyncall",       Op::table_call},
    {later,        0xE7, 1, "ldparams",      Op::parameters_at,       {address},     Target::parameters},
    {later,        0xE8, 1, "params",        Op::parameters,          {u8, u8, u8, s8, u8, u8, u8, u8}},
    {later,        0xE9, 1, "notepri",       Op::priorities,          {u8}},
    {later,        0xEA, 1, "stop",          Op::halt},
    {later,        0xEB, 1, "fontinstr",     Op::font_instrument,     {u8, u8}},
    {later,        0xEC, 1, "vibreset",      Op::reset_effects},
    {zelda | sf64, 0xEE, 1, "bendfine",      Op::bend_fine,           {s8}},
    {zelda | kart, 0xEF, 1, "debug",         Op::nothing,             {u16, u8}},
    {later,        0xF0, 1, "freenotelist",  Op::return_voices},
    {later,        0xF1, 1, "allocnotelist", Op::reserve_voices,      {u8}},
    {early,        0xF3, 1, "stop",          Op::halt},
    {all,          0xF6, 1, "break",         Op::pop},

    idle_in(fzero, {zelda,        0xB0, 1, "ldfilter",     Op::filter,             {address},   Target::filter}),
    idle_in(fzero, {zelda,        0xB1, 1, "freefilter",   Op::filter_off}),
    idle_in(fzero, {zelda,        0xB3, 1, "filter",       Op::filter_cutoffs,     {u8}}),
    idle_in(fzero, {ported,       0xB7, 1, "randtoptr",    Op::random_pointer,     {u16}}),
    idle_in(fzero, {ported,       0xB8, 1, "rand",         Op::random,             {u8}}),
    idle_in(fzero, {ported,       0xB9, 1, "randvel",      Op::random_velocity,    {u8}}),
    idle_in(fzero, {ported,       0xBA, 1, "randgate",     Op::random_gate,        {u8}}),
    idle_in(fzero, {ported,       0xBB, 1, "combfilter",   Op::comb,               {u8, u16}}),
    idle_in(fzero, {all,          0xC4, 1, "noshort",      Op::long_notes}),
    idle_in(fzero, {all,          0xCA, 1, "mutebhv",      Op::mute_flags,         {u8}}),
    idle_in(fzero, {all,          0xD0, 1, "effects",      Op::stereo_effects,     {u8}}),
    idle_in(fzero, {all,          0xD7, 1, "vibfreq",      Op::vibrato_rate,       {u8}}),
    idle_in(fzero, {all,          0xD8, 1, "vibdepth",     Op::vibrato_depth,      {u8}}),
    idle_in(fzero, {all,          0xE1, 1, "vibfreqgrad",  Op::vibrato_rate_ramp,  {u8, u8, u8}}),
    idle_in(fzero, {all,          0xE2, 1, "vibdepthgrad", Op::vibrato_depth_ramp, {u8, u8, u8}}),
    idle_in(fzero, {all,          0xE3, 1, "vibdelay",     Op::vibrato_delay,      {u8}}),
    idle_in(fzero, {later,        0xE5, 1, "reverbidx",    Op::reverb_bus,         {u8}}),
    idle_in(fzero, {later,        0xE6, 1, "samplebook",   Op::sample_book,        {u8}}),
    idle_in(fzero, {zelda | sf64, 0xED, 1, "gain",         Op::gain,               {u8}}),

    lacked_by(fzero, {ported,      0x78, 8, "rldlayer", Op::start_layer,         {rel16},   Target::layer}),
    lacked_by(fzero, {ported,      0xBC, 1, "ptradd",   Op::add_pointer,         {u16}}),
    lacked_by(fzero, {oot | fzero, 0xBD, 1, "randptr",  Op::random_pointer_from, {u16, u16}}),
    lacked_by(fzero, {all,         0xC3, 1, "short",    Op::short_notes}),

    lacked_by(middle | shindou, {all, 0xD6, 1, "unused_d6", Op::nothing, {u8}}),

    lacked_by(shindou, {zelda, 0xD5, 1, "unused_d5", Op::nothing, {u8}}),
});

constexpr auto long_notes = std::to_array<Opcode>({
    {all, 0x00, 64, "notedvg", Op::note_dvg, {var, u8, u8}},
    {all, 0x40, 64, "notedv",  Op::note_dv,  {var, u8}},
    {all, 0x80, 64, "notevg",  Op::note_vg,  {u8, u8}},
});

constexpr auto short_notes = std::to_array<Opcode>({
    lacked_by(fzero, {all, 0x00, 64, "shortdvg", Op::note_dvg, {var}}),
    lacked_by(fzero, {all, 0x40, 64, "shortdv",  Op::note_dv}),
    lacked_by(fzero, {all, 0x80, 64, "shortvg",  Op::note_vg}),
});

constexpr auto layer = std::to_array<Opcode>({
    {all,          0xC0, 1,  "ldelay",       Op::rest,           {var}},
    {all,          0xC1, 1,  "shortvel",     Op::velocity,       {u8}},
    {all,          0xC2, 1,  "transpose",    Op::transpose,      {s8}},
    {all,          0xC3, 1,  "shortdelay",   Op::default_length, {var}},
    {all,          0xC4, 1,  "legato",       Op::legato},
    {all,          0xC5, 1,  "nolegato",     Op::legato_off},
    {all,          0xC6, 1,  "instr",        Op::instrument,     {u8}},
    {all,          0xC7, 1,  "portamento",   Op::glide,          {u8, u8, glide_time}},
    {all,          0xC8, 1,  "noportamento", Op::glide_off},
    {all,          0xC9, 1,  "shortgate",    Op::gate,           {u8}},
    {all,          0xCA, 1,  "notepan",      Op::pan,            {u8}},
    {later,        0xCB, 1,  "env",          Op::envelope,       {address, u8}, Target::envelope},
    {later,        0xCC, 1,  "nodrumpan",    Op::keep_pan},
    {zelda,        0xCE, 1,  "bendfine",     Op::bend_fine,      {s8}},
    {all,          0xD0, 16, "ldshortvel",   Op::table_velocity},
    {all,          0xE0, 16, "ldshortgate",  Op::table_gate},
    {mm,           0xF0, 1,  "unfollow",     Op::unfollow,       {u16}},
    {mm,           0xF1, 1,  "surround",     Op::nothing,        {u8}},

    idle_in(fzero, {zelda | sf64, 0xCD, 1, "stereo", Op::phase, {u8}}),

    lacked_by(shindou, {zelda, 0xCF, 1, "releaserate", Op::release,         {u8}}),
    lacked_by(shindou, {zelda, 0xF2, 1, "rbltz",       Op::if_negative,     {rel8},    Target::code}),
    lacked_by(shindou, {zelda, 0xF3, 1, "rbeqz",       Op::if_zero,         {rel8},    Target::code}),
    lacked_by(shindou, {zelda, 0xF5, 1, "bgez",        Op::if_not_negative, {address}, Target::code}),
    lacked_by(shindou, {zelda, 0xF6, 1, "break",       Op::pop}),
    lacked_by(shindou, {zelda, 0xF9, 1, "bltz",        Op::if_negative,     {address}, Target::code}),
    lacked_by(shindou, {zelda, 0xFA, 1, "beqz",        Op::if_zero,         {address}, Target::code}),
    lacked_by(shindou, {zelda, 0xFD, 1, "delay",       Op::wait,            {var}}),
    lacked_by(shindou, {zelda, 0xFE, 1, "delay1",      Op::wait_one}),
});

// clang-format on

constexpr Opcode undefined{all, 0, 0, "undefined", Op::undefined};

}  // namespace reprise::audioseq::table
