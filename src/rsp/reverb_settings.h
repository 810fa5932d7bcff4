// How one reverb bus is set up.
#pragma once

namespace reprise::rsp {

constexpr int max_buses = 3;

/// Gains are in 1/32768.
struct ReverbSettings {
  int delay = 0;  // in output samples
  int downsample = 1;
  int feedback = 0;
  int leak_to_left = 0;
  int leak_to_right = 0;
  int low_pass = 0;  // a row of the filter table; 0 is none
};

}  // namespace reprise::rsp
