#pragma once
#include <cstdint>
#include <span>
#include <vector>

namespace mctp {

using Bytes = std::vector<uint8_t>;
using View = std::span<const uint8_t>;

/// The SMBus packet error code: CRC-8 with polynomial 07.
constexpr uint8_t pec(View bytes) {
  uint8_t crc = 0;
  for (uint8_t byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; bit++) crc = crc & 0x80 ? (crc << 1) ^ 0x07 : crc << 1;
  }
  return crc;
}

/// The serial frame check sequence: RFC 1662's CRC-16, without its final inversion.
constexpr uint16_t fcs(View bytes, uint16_t crc = 0xffff) {
  for (uint8_t byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0x8408 : crc >> 1;
  }
  return crc;
}

constexpr uint8_t checkInput[] = {'1', '2', '3', '4', '5', '6', '7', '8', '9'};
static_assert(pec(checkInput) == 0xf4 && fcs(checkInput) == 0x6f91);

}  // namespace mctp
