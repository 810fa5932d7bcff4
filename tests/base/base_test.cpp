#include <cmath>

#include "base/crc32.h"
#include "base/files.h"
#include "base/portable_math.h"
#include "base/strings.h"
#include "base/unicode.h"
#include "base/writer.h"
#include "support/support.h"

namespace reprise {
namespace {

TEST(Reader, PastTheEndGivesZerosAndIsRemembered) {
  const Bytes bytes = test::hex("01 02 03");
  BigReader in(bytes);
  EXPECT_EQ(in.u16(), 0x0102);
  EXPECT_TRUE(in.ok());
  EXPECT_EQ(in.u16(), 0);
  EXPECT_FALSE(in.ok());
  EXPECT_EQ(in.remaining(), 0U);
  EXPECT_TRUE(slice(bytes, UINT64_MAX, 2).empty());
  EXPECT_FALSE(fits(bytes, 2, UINT64_MAX));
}

TEST(Writer, GrowsAlignsAndOverwrites) {
  Bytes bytes;
  LittleWriter(bytes).u24(0x010203).align(4).u16(-2);
  BigWriter(bytes, 1).u16(0xAABB);
  EXPECT_EQ(bytes, test::hex("03 AA BB 00 FE FF"));
}

TEST(Crc32, HasTheStandardCheckValue) { EXPECT_EQ(crc32(as_bytes("123456789")), 0xCBF43926); }

TEST(PortableMath, AgreesWithTheLibrary) {
  for (int i = -200; i <= 200; ++i) {
    const double x = i * 0.137;
    EXPECT_NEAR(math::exp2(x) / std::exp2(x), 1, 1e-12);
    EXPECT_NEAR(math::log2(std::exp2(x)), x, 1e-12);
    EXPECT_NEAR(math::sine(x), std::sin(2 * math::pi * x), 1e-9);
  }
  EXPECT_EQ(math::round(NAN), 0);
  EXPECT_EQ(math::round(1e300), 1 << 30);
}

TEST(Strings, ReadNumbersLinesAndSlips) {
  EXPECT_EQ(parse_integer("-0x1F"), -31);
  EXPECT_EQ(parse_integer("010"), 10);
  EXPECT_FALSE(parse_integer("12a"));
  EXPECT_THAT(split_lines("a\r\nb\rc\n"), testing::ElementsAre("a", "b", "c"));
  EXPECT_EQ(number_ranges(std::array{1, 2, 3, 7}), "1-3, 7");
  EXPECT_EQ(nearest_name("volme", std::array<std::string_view, 2>{"pan", "volume"}), "volume");
}

TEST(Unicode, DecodesTextAsPeopleSaveIt) {
  for (const char* saved : {"61 C3A9", "EFBBBF 61 C3A9", "61 E9", "FFFE 6100 E900", "0061 00E9", "61000000 E9000000"}) {
    EXPECT_EQ(decode_text(test::hex(saved)), "aé") << saved;
  }
  EXPECT_EQ(decode_tag_text(test::hex("8E9E"), *native_host().codecs), "時");
}

TEST(Unicode, TextCannotDriveATerminal) { EXPECT_EQ(printable("a\x1B[2J\xC2\x9B\n"), "a [2J  "); }

TEST(Unicode, NamesAreOneOrdinaryFile) {
  EXPECT_EQ(safe_file_name("../..\\a:b"), "_._.._a_b");
  EXPECT_EQ(safe_file_name(".."), "_");
  EXPECT_EQ(safe_file_name("Con.song"), "_Con.song");
  EXPECT_EQ(safe_file_name("-rf. "), "_rf");
  EXPECT_LE(safe_file_name(std::string(1000, 'a')).size(), 200U);
}

TEST(Files, AreFoundInAnyCaseWithEitherSlash) {
  const FileTable files({{"Rip/Lib/Game.PSFLIB", {}}, {"Rip/songs/a.psf", {}}, {"Rip/.hidden", {}}});
  EXPECT_EQ(find_file(files, "Rip/songs", "..\\lib/game.psflib"), "Rip/Lib/Game.PSFLIB");
  EXPECT_FALSE(find_file(files, "Rip", "game.psflib"));
  EXPECT_THAT(files_under(files, ""), testing::ElementsAre("Rip/Lib/Game.PSFLIB", "Rip/songs/a.psf"));
}

}  // namespace
}  // namespace reprise
