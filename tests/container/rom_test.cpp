// The codecs and sums under the ROM layer. Whole ROMs are tested through the program, in tests/cli.
#include <rapidcheck.h>

#include "base/bits.h"
#include "base/writer.h"
#include "container/lzs.h"
#include "container/rom/bps.h"
#include "container/rom/mips.h"
#include "container/rom/verify_patch.h"
#include "container/rom/yaz0.h"
#include "support/support.h"

namespace reprise::rom {
namespace {

using test::bytes_of;
using test::error_of;
using test::hex;
using test::must;
using testing::ElementsAre;
using testing::HasSubstr;

/// Words from a small stock, so that it compresses about as code does.
Bytes code_like(std::size_t size, std::uint32_t seed) {
  Bytes bytes;
  for (Random random(seed); bytes.size() < size;) BigWriter(bytes).u32(Random(random.next() % 200).next());
  bytes.resize(size);
  return bytes;
}

Bytes as_literals(ByteView data) {
  Bytes packed;
  BigWriter out(packed);
  out.text(yaz0_signature).u32(std::ssize(data)).zeros(8);
  for (std::size_t at = 0; at < data.size(); at += 8) out.u8(0xFF).bytes(slice(data, at, 8));
  return packed;
}

Bytes squeezed(ByteView data) { return repack_yaz0(as_literals(data), data, data.size() * 3 / 4); }

TEST(Yaz0, ReadsWhatLibyaz0Writes) {
  EXPECT_EQ(
      must(unpack_yaz0(hex("59617a30 0000003d 00000000 00000000 ef6c61200002112c20646f fd207265206d69800920 c06661"))),
      bytes_of("la la la la la la la la la la la la la, do re mi, do re mi fa"));
}

TEST(Yaz0, RefusesACopyFromBeforeTheStartAndDataThatEndsEarly) {
  EXPECT_THAT(error_of(unpack_yaz0(hex("59617a30 00000004 00000000 00000000 80 61 1001"))), HasSubstr("after 1 of 4"));
  EXPECT_THAT(error_of(unpack_yaz0(hex("59617a30 00000004 00000000 00000000 ff 6162"))), HasSubstr("after 2 of 4"));
}

TEST(Yaz0, AnyChangeIsPackedRight) {
  const Bytes data = code_like(4000, 1);
  const Bytes packed = squeezed(data);
  ASSERT_LE(packed.size(), 3000U);
  EXPECT_TRUE(rc::check([&](const Bytes& change) {
    Bytes changed = data;
    BigWriter(changed, *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, data.size() - change.size() + 1)))
        .bytes(change);
    RC_ASSERT(must(unpack_yaz0(repack_yaz0(packed, changed, SIZE_MAX / 8))) == changed);
  }));
}

TEST(Yaz0, WhatFollowsAChangeStaysByteForByte) {
  Bytes data = code_like(60'000, 2);
  const Bytes packed = squeezed(data);
  BigWriter(data, 100).text("a change");
  const Bytes repacked = repack_yaz0(packed, data, SIZE_MAX / 8);
  EXPECT_NE(repacked.size(), packed.size());
  EXPECT_TRUE(as_text(repacked).ends_with(as_text(slice(packed, packed.size() / 10))));
}

TEST(Checksum, OfAnEmptyCartridge) { EXPECT_EQ(checksum({}, Cic::nus_6102), hex("F8CA4DDC 303A4DDC")); }

TEST(Checksum, TellsTheChipOfUnknownBootCode) {
  Bytes rom = code_like(0x3000, 3);
  EXPECT_EQ(cic_of(rom), std::nullopt);
  for (const Cic cic : {Cic::nus_6102, Cic::nus_6103, Cic::nus_6105, Cic::nus_6106}) {
    BigWriter(rom, checksum_field).bytes(checksum(rom, cic));
    EXPECT_EQ(cic_of(rom), cic);
  }
}

TEST(AddressLoads, CarryTheSignOnlyForAddiu) {
  Bytes code = hex("3C050003 24A59DE0  3C040002 00000000 34849DE0  3C048011 24843B70");
  const std::vector<AddressLoad> loads = find_address_loads(code);
  ASSERT_EQ(loads.size(), 3U);
  EXPECT_EQ(loads.back().address, 0x80113B70U);
  for (const AddressLoad& load : loads_of(loads, 0x29DE0)) set_address(code, load, 0x1F8C000);
  EXPECT_EQ(code, hex("3C0501F9 24A5C000  3C0401F8 00000000 3484C000  3C048011 24843B70"));
}

TEST(AddressLoads, LastUntilTheRegisterIsWrittenOrTheRoutineEnds) {
  const auto addresses = [](std::string_view words) {
    std::vector<std::uint32_t> found;
    for (const AddressLoad& load : find_address_loads(hex(words))) found.push_back(load.address);
    return found;
  };
  EXPECT_THAT(addresses("3C10007B 26040860 26050870"), ElementsAre(0x7B0860, 0x7B0870));
  EXPECT_THAT(addresses("3C10007B 00408025 26040860"), ElementsAre());
  EXPECT_THAT(addresses("3C10007B 03E00008 26040860 26050870"), ElementsAre(0x7B0860));
}

TEST(Filling, IsAnyShortPatternThatRunsToTheEnd) {
  for (const std::string_view pattern : {"01", "FF", "DEADBEEF"}) {
    Bytes rom(0x1000, 0x77);
    while (rom.size() < 0x2000) BigWriter(rom).bytes(hex(pattern));
    EXPECT_EQ(start_of_filling(rom), 0x1000U);
  }
  EXPECT_EQ(start_of_filling(code_like(0x2000, 7)), 0x2000U);
}

TEST(Bps, SpellsNumbersAndActionsAsTheSpecificationDoes) {
  const Bytes source = code_like(200, 4);
  Bytes target = source;
  BigWriter(target).text("new").bytes(slice(source, 64, 40));
  const Bytes patch = make_bps(source, target);
  // Sizes 200, 243 and 0; read 200 of the source; 3 new bytes; copy 40 from 64 on.
  EXPECT_EQ(to_bytes(slice(patch, 0, patch.size() - 12)), hex("42505331 4880 7380 80  1c85  89 6e6577  1e80 0080"));
}

TEST(Bps, AnyTargetComesBack) {
  const Bytes source = code_like(3000, 5);
  EXPECT_TRUE(rc::check([&](const std::vector<std::tuple<std::uint16_t, std::uint8_t, Bytes>>& pieces) {
    Bytes target;
    for (const auto& [from, size, fresh] : pieces)
      BigWriter(target).bytes(slice(source, from % 3000, size)).bytes(fresh).zeros(from % 40);
    RC_ASSERT(must(apply_bps(source, make_bps(source, target))) == target);
  }));
}

TEST(Lzs, CopiesFromTheRingWhichStartsEmpty) {
  EXPECT_EQ(unpack_lzs(hex("07000000 03 6162 eef2 0000")), hex("6162 6162616261 000000"));
  EXPECT_EQ(unpack_lzs(hex("09000000 03 6162")), std::nullopt);
}

constexpr std::uint32_t sequences_at = 0x2000;
constexpr std::uint32_t fonts_at = 0x2100;
constexpr std::uint32_t samples_at = 0x2200;
constexpr std::uint32_t map_at = 0x2300;

/// Super Mario 64's blocks with three songs of 16 bytes, and code that loads its map from `loaded_map`.
Bytes tiny_image(std::uint32_t loaded_map = map_at) {
  Bytes rom = code_like(0x2400, 6);
  BigWriter code(rom, program_start);
  const auto copy = [&](std::uint32_t address, int size) {
    code.u16(0x3C04).u16(address >> 16).u16(0x3484).u16(address).u32(0x0C000100).u16(0x2406).u16(size);
  };
  code.bytes(hex("03E00008 00000000"));
  for (const std::uint32_t block : {sequences_at, fonts_at, samples_at}) {
    copy(block, 0x10);
    copy(block, 0x20);
  }
  copy(loaded_map, 0x100);
  code.bytes(hex("03E00008 00000000"));
  BigWriter(rom, sequences_at).bytes(hex("00030003 00000020 00000010 00000030 00000010 00000040 00000010"));
  BigWriter(rom, fonts_at).bytes(hex("00010001 00000010 00000000"));
  BigWriter(rom, samples_at).bytes(hex("00020001 00000010 00000000"));
  BigWriter(rom, map_at).bytes(hex("0006 0006 0006 0100"));
  return rom;
}

/// As a search might describe it, rightly or wrongly.
Rom tiny_rom(Bytes bytes) {
  const auto block = [](std::uint32_t at) {
    return Table{Table::Form::block, {.offset = at, .address = at}, at, {{0x20, 16}, {0x30, 16}, {0x40, 16}}};
  };
  Directory directory{.fonts = block(fonts_at),
                      .sequences = block(sequences_at),
                      .samples = block(samples_at),
                      .map = {.place = {.offset = map_at, .address = map_at}}};
  return {.bytes = std::make_shared<const Bytes>(std::move(bytes)), .directory = std::move(directory)};
}

/// Of a patch that should have replaced song 1, and has written the new song at each of `places`.
std::string verdict_on(const Bytes& before, std::initializer_list<std::size_t> places) {
  const std::array songs{NewSong{{.number = 1, .old_size = 16}, "new", bytes_of("a whole new song")}};
  Bytes after = before;
  for (const std::size_t place : places) BigWriter(after, place).bytes(songs[0].sequence);
  PatchLog log;
  return error_of(verify_patch(tiny_rom(before), tiny_rom(after), songs, *native_host().codecs, log));
}

TEST(VerifyPatch, NoticesAnyChangeButTheOneAskedFor) {
  EXPECT_EQ(verdict_on(tiny_image(), {0x2030}), "(no error)");
  EXPECT_THAT(verdict_on(tiny_image(), {}), HasSubstr("song 1 is not"));
  EXPECT_THAT(verdict_on(tiny_image(), {0x2030, 0x2044}), HasSubstr("song 2 is not"));
  EXPECT_THAT(verdict_on(tiny_image(), {0x2030, 0x23F0}), HasSubstr("nothing to do with the songs"));
}

TEST(VerifyPatch, NoticesThatTheSearchTookATableWhichTheGameDoesNotLoad) {
  EXPECT_THAT(verdict_on(tiny_image(0x2380), {0x2030}), HasSubstr("map from songs to fonts from 0x2380"));
}

TEST(VerifyPatch, NoticesThatTheSearchTookFillerForATable) {
  Bytes image = tiny_image();
  BigWriter(image, map_at).bytes(Bytes(0x100, 0x01));
  EXPECT_THAT(verdict_on(image, {0x2030}), HasSubstr("0x2300 is filler"));
}

}  // namespace
}  // namespace reprise::rom
